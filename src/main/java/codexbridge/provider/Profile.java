package codexbridge.provider;

import codexbridge.files.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A provider, with its variables filled in. One that lacks a variable still loads, so that only what needs it stops.
 *
 * @param modelVariable the variable that names the default model, or ""
 * @param scripted whether the provider is the script inside this process
 * @param timeout the longest silence from the provider
 * @param lookup null unless the provider is a local server, which serves whatever its owner has loaded
 * @param problem why the provider cannot be called, with the remedy; null if it can
 * @param lacksKey whether that problem is a missing key
 */
public record Profile(
        String name,
        Protocol protocol,
        Auth auth,
        String baseUrl,
        Credentials credentials,
        String defaultModel,
        String modelVariable,
        ModelTable models,
        Thinking thinking,
        boolean streams,
        boolean scripted,
        Duration timeout,
        @Nullable Lookup lookup,
        RelayQuirks relayQuirks,
        Refusals refusals,
        @Nullable String problem,
        boolean lacksKey) {
    public enum Auth {
        KEY,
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
     * How to ask a local server for its window.
     *
     * @param requests such as {@code GET /props}, which may reveal the window that a local server really runs with
     * @param hint how to raise that window, or ""
     */
    public record Lookup(List<String> requests, String hint) {}

    /** The {@code [responses]} table. With {@code reasoningText}, the provider needs plain reasoning back, where OpenAI refuses it */
    public record RelayQuirks(List<String> drop, JsonNode inject, boolean reasoningText) {}

    public boolean isLocalServer() {
        return lookup != null;
    }

    public List<String> windowLookups() {
        return lookup == null ? List.of() : lookup.requests();
    }

    public String windowHint() {
        return lookup == null ? "" : lookup.hint();
    }

    /** The declared models, the default one first. */
    public List<String> modelIds() {
        Set<String> ids = new LinkedHashSet<>(List.of(defaultModel));
        ids.addAll(models.declared());
        ids.remove("");
        return List.copyOf(ids);
    }

    /** Any model, declared or not. */
    public Model model(String id) {
        return new Model(this, id, models.traits(id));
    }

    public Profile requireUsable() {
        if (problem != null) {
            throw new UserError(problem);
        }
        return this;
    }

    public Profile withStreaming(boolean on) {
        return copy(baseUrl, defaultModel, models, on);
    }

    public Profile withBaseUrl(String url) {
        return copy(url, defaultModel, models, streams);
    }

    /** With {@code id} as the default model; the former default stays declared. */
    public Profile withDefaultModel(String id) {
        return copy(baseUrl, id, defaultModel.isEmpty() ? models : models.with(defaultModel, Json.object()), streams);
    }

    public Profile withWindow(String id, long window) {
        return with(id, Json.object().put("context_window", window));
    }

    /** As if {@code lines} stood under this model's table. */
    public Profile with(String id, JsonNode lines) {
        return copy(baseUrl, defaultModel, models.with(id, lines), streams);
    }

    private Profile copy(String url, String model, ModelTable table, boolean streaming) {
        return new Profile(
                name,
                protocol,
                auth,
                url,
                credentials,
                model,
                modelVariable,
                table,
                thinking,
                streaming,
                scripted,
                timeout,
                lookup,
                relayQuirks,
                refusals,
                problem,
                lacksKey);
    }

    @Override
    public String toString() {
        return name;
    }
}
