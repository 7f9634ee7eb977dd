package codexbridge.launch;

import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.files.CacheFile;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The catalog that the installed Codex has for OpenAI's models, with their prompts, tools, efforts and windows. */
public record CodexModels(List<JsonNode> entries) {
    static final CodexModels NONE = new CodexModels(List.of());

    private static final String SLUG = "slug";

    /** None, unless one of OpenAI's own services is among the providers. Asking Codex takes a while, so its answer is kept. */
    static CodexModels of(
            Routing providers,
            Supplier<Codex> installed,
            ChildEnvironment environment,
            Path folder,
            Consumer<String> warnings) {
        if (providers.profiles().values().stream()
                .noneMatch(profile -> profile.relayQuirks().isNative())) {
            return NONE;
        }
        Codex codex = installed.get();
        Path file = folder.resolve("cache/codex-models.json");
        JsonNode catalog = CacheFile.read(file);
        if (!Json.string(catalog, "codex").equals(codex.fingerprint())) {
            catalog = codex.bundledModels(environment);
            if (!(catalog instanceof ObjectNode fresh) || fresh.path("models").isEmpty()) {
                warnings.accept(
                        "`codex debug models --bundled` gave no models, so GPT gets our prompt and tools instead of Codex's own. Reinstall Codex.");
                return NONE;
            }
            CacheFile.write(file, Json.text(fresh.put("codex", codex.fingerprint())));
        }
        return new CodexModels(catalog.path("models")
                .valueStream()
                .sorted(Comparator.comparingInt(entry -> entry.path("priority").asInt()))
                .toList());
    }

    /** As Codex finds one: by the longest name that the model's begins with. */
    Optional<JsonNode> entryOf(Model model) {
        return entries.stream()
                .filter(entry -> model.isNative() && model.id().startsWith(Json.string(entry, SLUG)))
                .max(Comparator.comparingInt(entry -> Json.string(entry, SLUG).length()));
    }

    /** The names that Codex uses by itself, as for its reviews. */
    List<String> unlisted() {
        return entries.stream()
                .filter(entry -> !isListed(entry))
                .map(entry -> Json.string(entry, SLUG))
                .toList();
    }

    /** With these models on OpenAI's services, as plain Codex would have them under the user's config. What a profile of the user's says stands. */
    Routing addTo(Routing providers, UserConfig config, Home home) {
        Routing result = providers;
        for (Profile profile : providers.profiles().values()) {
            if (profile.relayQuirks().isNative() && !entries.isEmpty()) {
                result = result.with(withUsualModel(withEntries(profile, config), config, home));
            }
        }
        return result;
    }

    private Profile withEntries(Profile profile, UserConfig config) {
        long wantedWindow = config.get("model_context_window").asLong();
        String wantedEffort = config.get(CodexConfig.EFFORT).asText();
        Profile result = profile;
        for (JsonNode entry : entries) {
            String id = Json.string(entry, SLUG);
            long window = entry.path(ListedModel.WINDOW).asLong();
            ObjectNode facts = Json.object()
                    .put(
                            ListedModel.WINDOW,
                            wantedWindow > 0
                                    ? Math.min(
                                            wantedWindow,
                                            entry.path("max_context_window").asLong(window))
                                    : window)
                    .put("vision", Json.strings(entry.path("input_modalities")).contains("image"))
                    .put(
                            "default_effort",
                            Effort.LADDER.contains(wantedEffort)
                                    ? wantedEffort
                                    : Json.string(entry, "default_reasoning_level"))
                    .put(ModelTable.OFFERED, isListed(entry))
                    .set(
                            "efforts",
                            Json.array(entry.path("supported_reasoning_levels").findValuesAsText("effort").stream()
                                    .filter(Effort.LADDER::contains)
                                    .toList()));
            facts.properties()
                    .removeIf(fact ->
                            profile.models().table().isSetByUser(id, Json.object(fact.getKey(), fact.getValue())));
            if (window > 0
                    && Effort.LADDER.contains(facts.path("default_effort").asText(Effort.NONE))) {
                result = result.with(id, facts);
            }
        }
        return result;
    }

    /** A login starts on the model of Codex's own config, unless the user has named one to us. */
    private Profile withUsualModel(Profile profile, UserConfig config, Home home) {
        String usual = config.get(CodexConfig.MODEL).asText();
        boolean isOpen = profile.forwardsLogin()
                && profile.defaultModel().equals(Json.string(entries.get(0), SLUG))
                && home.defaultsOf(profile.name()).model().isEmpty();
        return isOpen && profile.declares(usual) ? profile.withDefaultModel(usual) : profile;
    }

    private static boolean isListed(JsonNode entry) {
        return Json.string(entry, "visibility").equals("list");
    }
}
