package codexbridge.provider;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A provider, with its variables filled in. One that lacks a variable still loads, so that only what needs it stops.
 *
 * @param problem why the provider cannot be called, with the remedy; null if it can
 * @param lacksKey whether that problem is a missing key
 */
public record Profile(
        String name,
        Protocol protocol,
        Connection connection,
        Credentials credentials,
        Models models,
        RelayQuirks relayQuirks,
        SearchTable search,
        RefusalRows refusals,
        @Nullable String problem,
        boolean lacksKey) {
    /**
     * How the provider is reached.
     *
     * @param baseUrls for each wire; most providers have the same for all
     * @param timeout the longest silence from the provider
     * @param conversationHeader the header that names a request's conversation, or ""
     * @param proxy its own proxy, "false" for none, or "" for that of the environment
     * @param scripted whether the provider is the script inside this process
     */
    public record Connection(
            Map<Protocol, String> baseUrls,
            Auth auth,
            Duration timeout,
            String conversationHeader,
            String proxy,
            boolean scripted,
            Terms terms) {}

    /**
     * What the provider puts up with, and what it charges.
     *
     * @param outage how long one is waited out
     * @param maxConcurrent null for no limit
     * @param isPlan whether it is paid by the month, and not by the token
     */
    public record Terms(Duration outage, @Nullable Long maxConcurrent, boolean isPlan) {}

    /**
     * What is known of its models, and how to learn more.
     *
     * @param named the model that the profile or a flag names, or ""
     * @param variable the variable that names the default model, or ""
     * @param lists the paths at which the provider may list them, the fullest first
     * @param lookup null unless the provider tells more than its list does
     * @param launchEffort the default effort of its models in a launch, or ""
     */
    public record Models(
            String named,
            String variable,
            ModelTable table,
            Thinking thinking,
            boolean stream,
            List<String> lists,
            @Nullable Lookup lookup,
            String launchEffort) {}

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

    /** The {@code [responses]} table. With {@code reasoningText}, the provider needs plain reasoning back, where OpenAI refuses it. A native one is
     * OpenAI's own, which Codex is made for. */
    public record RelayQuirks(List<String> drop, JsonNode inject, boolean reasoningText, boolean isNative) {}

    /** Its own rows of the table of refusals. The {@code shared} ones are asked for only after a failure, so that a launch need not read them. */
    public record RefusalRows(List<Refusal> own, Supplier<List<Refusal>> shared) {}

    public String baseUrl() {
        return requireNonNull(connection.baseUrls.get(protocol));
    }

    public boolean scripted() {
        return connection.scripted;
    }

    /** Whether it gets the caller's own login, and no key of ours. */
    public boolean forwardsLogin() {
        return connection.auth == Auth.FORWARD;
    }

    /** The host of its address, with any secret in it masked; "" for the script, which has none of its own. */
    public String host() {
        return scripted()
                ? ""
                : credentials
                        .secrets()
                        .mask(baseUrl().replaceFirst("(?s)^\\w+://(?:[^/@]*@)?(\\[[^]]*]|[^/:?#]*).*", "$1"));
    }

    public boolean isLocalServer() {
        return models.lookup != null && models.lookup.local();
    }

    /** The provider's own list, as far as it has been read. */
    public List<ListedModel> listing() {
        return requireNonNullElse(models.table.listing(), List.of());
    }

    /** Those of the list that may be chosen unasked: none that the server would pass on to a service elsewhere. */
    public List<ListedModel> ownListing() {
        return listing().stream().filter(model -> !model.remote()).toList();
    }

    public String windowHint() {
        return models.lookup == null ? "" : models.lookup.hint();
    }

    /** The model of a request that names none: the named one, else the first declared one, else "". */
    public String defaultModel() {
        return models.named.isEmpty()
                ? models.table.declared().stream().findFirst().orElse("")
                : models.named;
    }

    /** The declared models, the default one first. */
    public List<String> modelIds() {
        return Lists.union(models.named.isEmpty() ? List.of() : List.of(models.named), models.table.declared());
    }

    /** Whether this is among its {@link #modelIds}. */
    public boolean declares(String id) {
        return (!id.isEmpty() && id.equals(models.named))
                || models.table.declared().contains(id);
    }

    /** Any model, declared or not. */
    public Model model(String id) {
        ModelSettings settings = models.table.settings(id);
        return new Model(
                settings.protocol() == protocol ? this : copy(settings.protocol(), connection, models), id, settings);
    }

    public Profile withStreaming(boolean on) {
        return with(models.named, models.table, on);
    }

    public Profile withBaseUrl(String url) {
        Map<Protocol, String> urls = Stream.of(Protocol.values()).collect(Collectors.toMap(wire -> wire, wire -> url));
        return copy(
                protocol,
                new Connection(
                        urls,
                        connection.auth,
                        connection.timeout,
                        connection.conversationHeader,
                        connection.proxy,
                        scripted(),
                        connection.terms),
                models);
    }

    /** With {@code id} as the default model; the former default stays declared. */
    public Profile withDefaultModel(String id) {
        return with(id, models.named.isEmpty() ? models.table : withOffered(models.named).models.table, models.stream);
    }

    /** With this model among the declared ones. */
    public Profile withOffered(String id) {
        return with(id, Json.object().put(ModelTable.OFFERED, true));
    }

    public Profile withListing(List<ListedModel> listing) {
        return with(models.named, models.table.withListing(listing), models.stream);
    }

    /** With the effort that its vendor would start Codex on, unless the user has set a default one. */
    public Profile withLaunchEffort() {
        JsonNode effort = Json.object().put("default_effort", models.launchEffort);
        return models.launchEffort.isEmpty() || models.table.isSetByUser("*", effort) ? this : with("*", effort);
    }

    /** As if {@code settings} stood under this model's table. */
    public Profile with(String id, JsonNode settings) {
        return with(models.named, models.table.with(id, settings), models.stream);
    }

    private Profile with(String named, ModelTable table, boolean stream) {
        return copy(
                protocol,
                connection,
                new Models(
                        named,
                        models.variable,
                        table,
                        models.thinking,
                        stream,
                        models.lists,
                        models.lookup,
                        models.launchEffort));
    }

    private Profile copy(Protocol wire, Connection way, Models known) {
        return new Profile(name, wire, way, credentials, known, relayQuirks, search, refusals, problem, lacksKey);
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
