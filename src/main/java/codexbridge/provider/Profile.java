package codexbridge.provider;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A provider, with its variables filled in. One that lacks a variable still loads, so that only what needs it stops.
 *
 * @param baseUrls for each wire; most providers have the same for all
 * @param namedModel the model that the profile or a flag names, or ""
 * @param modelVariable the variable that names the default model, or ""
 * @param scripted whether the provider is the script inside this process
 * @param timeout the longest silence from the provider
 * @param conversationHeader the header that names a request's conversation, or ""
 * @param modelLists the paths at which the provider may list its models, the fullest first
 * @param lookup null unless the provider tells more than its list does
 * @param problem why the provider cannot be called, with the remedy; null if it can
 * @param lacksKey whether that problem is a missing key
 */
public record Profile(
        String name,
        Protocol protocol,
        Auth auth,
        Map<Protocol, String> baseUrls,
        Credentials credentials,
        String namedModel,
        String modelVariable,
        ModelTable models,
        Thinking thinking,
        boolean streams,
        boolean scripted,
        Duration timeout,
        String conversationHeader,
        List<String> modelLists,
        @Nullable Lookup lookup,
        RelayQuirks relayQuirks,
        SearchTable search,
        Refusals refusals,
        @Nullable String problem,
        boolean lacksKey) {
    public enum Auth {
        KEY,
        BEARER,
        OAUTH,
        FORWARD,
        NONE
    }

    public enum Thinking {
        BY_EFFORT,
        ENABLED,
        DISABLED
    }

    /**
     * How to ask a server what it runs.
     *
     * @param local whether it serves whatever its owner has loaded
     * @param requests such as {@code GET /props}, which may reveal the window that a local server really runs with
     * @param list the request for its own list, which tells more than the usual one; or ""
     * @param details the request that tells what one model can do, or ""
     * @param hint how to raise that window, or ""
     */
    public record Lookup(boolean local, List<String> requests, String list, String details, String hint) {}

    /** The {@code [responses]} table. With {@code reasoningText}, the provider needs plain reasoning back, where OpenAI refuses it */
    public record RelayQuirks(List<String> drop, JsonNode inject, boolean reasoningText) {}

    public String baseUrl() {
        return requireNonNull(baseUrls.get(protocol));
    }

    /** The host of its address, with any secret in it masked; "" for the script, which has none of its own. */
    public String host() {
        return scripted
                ? ""
                : credentials
                        .secrets()
                        .mask(baseUrl().replaceFirst("(?s)^\\w+://(?:[^/@]*@)?(\\[[^]]*]|[^/:?#]*).*", "$1"));
    }

    public boolean isLocalServer() {
        return lookup != null && lookup.local();
    }

    /** The provider's own list, as far as it has been read. */
    public List<ListedModel> listing() {
        return requireNonNullElse(models.listing(), List.of());
    }

    /** Those of the list that may be chosen unasked: none that the server would pass on to a service elsewhere. */
    public List<ListedModel> ownListing() {
        return listing().stream().filter(model -> !model.remote()).toList();
    }

    public String windowHint() {
        return lookup == null ? "" : lookup.hint();
    }

    /** The model of a request that names none: the named one, else the first declared one, else "". */
    public String defaultModel() {
        return namedModel.isEmpty() ? models.declared().stream().findFirst().orElse("") : namedModel;
    }

    /** The declared models, the default one first. */
    public List<String> modelIds() {
        return Lists.union(namedModel.isEmpty() ? List.of() : List.of(namedModel), models.declared());
    }

    /** Any model, declared or not. */
    public Model model(String id) {
        ModelSettings settings = models.settings(id);
        return new Model(
                settings.protocol() == protocol
                        ? this
                        : copy(settings.protocol(), baseUrls, namedModel, models, streams),
                id,
                settings);
    }

    public Profile withStreaming(boolean on) {
        return copy(protocol, baseUrls, namedModel, models, on);
    }

    public Profile withBaseUrl(String url) {
        return copy(
                protocol,
                Stream.of(Protocol.values()).collect(Collectors.toMap(wire -> wire, wire -> url)),
                namedModel,
                models,
                streams);
    }

    /** With {@code id} as the default model; the former default stays declared. */
    public Profile withDefaultModel(String id) {
        return copy(protocol, baseUrls, id, namedModel.isEmpty() ? models : withOffered(namedModel).models, streams);
    }

    /** With this model among the declared ones. */
    public Profile withOffered(String id) {
        return with(id, Json.object().put(ModelTable.OFFERED, true));
    }

    public Profile withListing(List<ListedModel> listing) {
        return copy(protocol, baseUrls, namedModel, models.withListing(listing), streams);
    }

    /** As if {@code settings} stood under this model's table. */
    public Profile with(String id, JsonNode settings) {
        return copy(protocol, baseUrls, namedModel, models.with(id, settings), streams);
    }

    private Profile copy(Protocol wire, Map<Protocol, String> urls, String model, ModelTable table, boolean streaming) {
        return new Profile(
                name,
                wire,
                auth,
                urls,
                credentials,
                model,
                modelVariable,
                table,
                thinking,
                streaming,
                scripted,
                timeout,
                conversationHeader,
                modelLists,
                lookup,
                relayQuirks,
                search,
                new Refusals(wire, refusals.own(), refusals.shared()),
                problem,
                lacksKey);
    }

    @Override
    public String toString() {
        return name;
    }

    /** Those that are known to take pictures: the profile's own, and then those on the provider's list. */
    public Stream<Model> modelsThatSee() {
        return Stream.concat(modelIds().stream(), ownListing().stream().map(ListedModel::id))
                .map(this::model)
                .filter(model -> model.hasKnownVision() && model.mayHaveVision());
    }
}
