package codexbridge.launch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.codex.UserConfig;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** The model catalog that replaces Codex's own. It decides what {@code /model} lists, the tools, the window and the prompt. */
final class Catalog {

    private static final String CONSTANTS = """
            {"supported_in_api": true, "shell_type": "unified_exec", "apply_patch_tool_type": "freeform",
             "include_skills_usage_instructions": true, "support_verbosity": false, "supports_reasoning_summaries": true,
             "default_reasoning_summary": "auto", "experimental_supported_tools": []}""";

    /** Codex finds an entry by a name's beginning. With none, an agent with a GPT name has no apply_patch, and another prompt and window. */
    private static final List<String> GPT_PREFIXES = List.of("gpt-", "codex-", "o1", "o3", "o4");

    private static final int AFTER_CODEXS = 100;

    private Catalog() {}

    static ObjectNode of(ModelSelection selection, UserConfig config, OptionalTools optionalTools) {
        String instructions = requireNonNull(TextFile.resource(Catalog.class, "instructions.md"));
        Routing providers = selection.providers();
        List<String> offered = providers.shortNames();
        List<String> known =
                Lists.union(offered, SideModels.of(selection, config).kept());
        ObjectNode catalog = Json.object();
        ArrayNode models = catalog.putArray("models");
        boolean isOpenAis = selection.isNative()
                && providers.resolve(providers.defaultName()).get(0).isNative();
        for (String name : Lists.union(known, isOpenAis ? selection.natives().unlisted() : GPT_PREFIXES)) {
            Model model = isOpenAis || known.contains(name) || !providers.isUnforeseen(name)
                    ? providers.resolve(name).stream().findFirst().orElse(selection.model())
                    : selection.model();
            JsonNode own = selection.natives().entryOf(model).orElse(null);
            ObjectNode entry = own != null
                    ? nativeEntry(name, model, own, selection.hasOtherProviders())
                    : entry(name, model, optionalTools, providers.describer() != null)
                            .put("base_instructions", instructions);
            // Codex's own order holds among its models.
            int priority = own != null && isOpenAis && name.equals(model.id())
                    ? own.path("priority").asInt()
                    : (isOpenAis ? AFTER_CODEXS : 1) + models.size();
            models.add(entry.put("visibility", offered.contains(name) ? "list" : "hide")
                    .put("priority", priority));
        }
        return catalog;
    }

    /** The launch's window is the widest of its models, so each entry has its own as the most. */
    private static ObjectNode nativeEntry(String name, Model model, JsonNode own, boolean hasOtherProviders) {
        ObjectNode entry = Json.shallowCopy(own)
                .put("context_window", model.contextWindow())
                .put("max_context_window", model.contextWindow());
        if (!name.equals(Json.string(own, "slug"))) {
            entry.put("slug", name).put("display_name", name).remove(List.of("upgrade", "availability_nux"));
        }
        // OpenAI seals the task of a second-generation sub-agent.
        return hasOtherProviders && Json.string(own, "multi_agent_version").equals("v2")
                ? entry.put("multi_agent_version", "v1")
                : entry;
    }

    private static ObjectNode entry(String name, Model model, OptionalTools optionalTools, boolean hasDescriber) {
        String description = model.profile().name() + ", " + model.contextWindow() / 1000 + "K context";
        ObjectNode entry = Json.copy(Json.parse(CONSTANTS))
                .put("slug", name)
                .put("display_name", name)
                .put(
                        "description",
                        description
                                + (model.mayHaveVision() ? "" : hasDescriber ? ", pictures described" : ", text only"))
                .put("context_window", model.contextWindow())
                .put("max_context_window", model.contextWindow());
        entry.put("supports_search_tool", model.settings().abilities().toolSearch());
        if (optionalTools.settingsFor(model).contains(OptionalTools.AGENTS)) {
            entry.put("multi_agent_version", "disabled");
        }

        entry.putObject("truncation_policy")
                .put("mode", "tokens")
                .put("limit", Math.min(10_000, model.contextWindow() / 6));
        // Codex sends no picture at all to a model that is listed as taking only text.
        entry.set(
                "input_modalities",
                Json.array(model.mayHaveVision() || hasDescriber ? List.of("text", "image") : List.of("text")));
        entry.put("auto_compact_token_limit", model.compactsAt());

        String standard = requireNonNullElse(model.effort(null).level(), Effort.DEFAULT);
        ArrayNode levels = entry.put("default_reasoning_level", standard).putArray("supported_reasoning_levels");
        if (standard.equals(Effort.DEFAULT)) {
            levels.addObject().put("effort", Effort.DEFAULT).put("description", "Leave it to the provider");
        }
        for (String level : model.efforts()) {
            levels.addObject()
                    .put("effort", level)
                    .put("description", level.equals(Effort.NONE) ? "No thinking" : "Thinking at " + level + " effort");
        }
        return entry;
    }
}
