package codexbridge.launch;

import codexbridge.base.Lists;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.UserConfig;
import codexbridge.config.Settings;
import codexbridge.gateway.chain.AnnounceMcpWait;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The Codex settings that send it to an adapter. They hold no secret. */
final class CodexProfile {

    static final String TOKEN_VARIABLE = "CODEX_BRIDGE_TOKEN";

    static final String CATALOG_SETTING = "model_catalog_json";
    private static final String COMPACT_AT = "model_auto_compact_token_limit";
    static final String CATALOG = ".models.json";

    private static final String DIRECT_TOOLS = "direct_only_tool_namespaces";
    private static final String SKILL_RULES = "skills.config";
    private static final String IMAGE_SKILL = "imagegen";

    private CodexProfile() {}

    static Path catalogFile(Path codexHome, String name) {
        return codexHome.resolve(name + CATALOG);
    }

    /** {@code keyVariable} is where Codex finds the adapter's key; "" if it needs none. The model's commands get {@code blank} empty. */
    static ObjectNode of(
            ModelSelection selection,
            UserConfig config,
            OptionalTools optionalTools,
            String name,
            String baseUrl,
            String keyVariable,
            Set<String> blank) {
        long widest = selection.offered().mapToLong(Model::contextWindow).max().orElseThrow();
        long compactAt = config.get(COMPACT_AT).asLong();
        boolean searches = selection.providers().searcher() != null;
        ObjectNode profile = Json.object()
                .put(CodexConfig.MODEL, selection.name())
                .put(CodexConfig.EFFORT, selection.codexEffort())
                .put("model_provider", CodexConfig.PROVIDER_ID)
                .put(CATALOG_SETTING, name + CATALOG)
                // These shut out the user's figures for other models, but for a wish to compact sooner. Codex lowers
                // them to each model's own.
                .put("model_context_window", widest)
                .put(COMPACT_AT, compactAt > 0 ? Math.min(compactAt, widest) : widest)
                .put("web_search", searches ? "live" : "disabled");
        if (selection.isNative() && !searches) {
            // OpenAI's own search is left to the user's config.
            profile.remove("web_search");
        }
        profile.putObject("features").put("unbounded_connection_retries", false);
        if (optionalTools.settingsFor(selection.model()).contains(OptionalTools.GOALS)) {
            Json.child(profile, "features").put("goals", false);
        }
        if (selection.offered().anyMatch(model -> model.settings().abilities().toolSearch())) {
            // These would be hidden behind the search too.
            JsonNode codeMode = config.get("features.code_mode");
            Json.child(Json.child(profile, "features"), "code_mode")
                    .put("enabled", codeMode.isBoolean() ? codeMode.booleanValue() : null)
                    .removeNulls()
                    .set(
                            DIRECT_TOOLS,
                            Json.array(Lists.union(
                                    Json.strings(codeMode.path(DIRECT_TOOLS)), List.of("message_user", "goals"))));
        }
        Json.merge(profile, SideModels.of(selection, config).settings());
        // Unlike an exclude list, this leaves the user's own policy in force.
        Stream.concat(blank.stream(), Stream.of(keyVariable))
                .filter(variable -> !variable.isEmpty())
                .forEach(variable -> Json.child(Json.child(profile, "shell_environment_policy"), "set")
                        .put(variable, ""));

        boolean forwardsLogin = selection.forwardsLogin();
        // Codex keeps its web tool, its pictures and its sealed compaction for a provider that is named OpenAI.
        ObjectNode provider = profile.putObject("model_providers")
                .putObject(CodexConfig.PROVIDER_ID)
                .put("name", selection.isNative() ? "OpenAI" : CodexConfig.PROVIDER_ID)
                .put("base_url", baseUrl)
                .put("wire_api", "responses")
                .put("requires_openai_auth", forwardsLogin)
                .put("supports_websockets", false)
                .put("stream_idle_timeout_ms", 600_000)
                .put("request_max_retries", 2)
                .put("stream_max_retries", 4);
        if (selection.isNative() && selection.hasOtherProviders()) {
            provider.putObject("capabilities").put("remote_compaction", "unsupported");
        }
        if (searches) {
            // With only one of the first two, Codex would declare OpenAI's hosted tool instead.
            provider.put("supports_standalone_web_search", true);
            Json.child(profile, "features").put("standalone_web_search", true);
            profile.put("suppress_unstable_features_warning", true);
        }
        if (!keyVariable.isEmpty() && forwardsLogin) {
            provider.putObject("env_http_headers").put("x-codex-bridge-token", keyVariable);
        } else if (!keyVariable.isEmpty()) {
            provider.put("env_key", keyVariable);
        }
        return profile;
    }

    /** Turns Codex's memories off, unless our config allows them. */
    static ObjectNode memorySettings(Settings ours, UserConfig config) {
        ObjectNode settings = Json.object();
        CodexConfig.MEMORY_SWITCHES.stream()
                // Codex complains of the older name, so that is set only where the user has it.
                .filter(key -> !ours.allowsMemories()
                        && (CodexConfig.MEMORY_SWITCHES.indexOf(key) > 0
                                || config.get(key).asBoolean()))
                .forEach(key -> DottedPath.set(settings, key, BooleanNode.FALSE));
        return settings;
    }

    /** Settings that keep the prompt cache, and OpenAI from hearing of each turn; less those that the user has made, in their config or in {@code saved}. */
    static ObjectNode defaults(ModelSelection selection, UserConfig config, JsonNode saved) {
        ObjectNode defaults = Json.object().put(AnnounceMcpWait.SETTING, AnnounceMcpWait.MILLIS);
        defaults.putObject("analytics").put("enabled", false);
        if (!selection.model().getsCodexsOwnRequests()) {
            // Left unset, /plan changes the effort to medium, and leaving it changes that back.
            defaults.put(CodexConfig.PLAN_EFFORT, selection.codexEffort());
        }
        defaults.properties()
                .removeIf(setting -> saved.has(setting.getKey())
                        || !config.get(setting.getKey()).isMissingNode());
        return defaults;
    }

    /** Adds to {@code settings}, which may have the user's own rules for skills. Codex adds those of each layer up. */
    static void hideImageSkill(ObjectNode settings, ModelSelection selection, UserConfig config) {
        // The tool that the skill needs comes only with a ChatGPT login.
        if (!selection.forwardsLogin()
                && !selection.isNative()
                && Stream.of(config.get(SKILL_RULES), DottedPath.get(settings, SKILL_RULES))
                        .flatMap(JsonNode::valueStream)
                        .noneMatch(
                                rule -> Json.firstString(rule, "name", "path").contains(IMAGE_SKILL))) {
            ArrayNode rules = Json.array()
                    .addAll(DottedPath.get(settings, SKILL_RULES).valueStream().toList());
            DottedPath.set(
                    settings,
                    SKILL_RULES,
                    rules.add(Json.object().put("name", IMAGE_SKILL).put("enabled", false)));
        }
    }
}
