package codexbridge.codex;

import codexbridge.base.Lists;
import java.nio.file.Path;
import java.util.List;

/** The names and places in Codex's own configuration that we both read and write. */
public final class CodexConfig {
    /** Codex stores this with every conversation and resumes it under no other, so it never changes. */
    public static final String PROVIDER_ID = "codex-bridge";

    public static final String MODEL = "model";
    public static final String EFFORT = "model_reasoning_effort";
    public static final String PLAN_EFFORT = "plan_mode_reasoning_effort";

    public static final String REVIEW_MODEL = "review_model";
    public static final String AGENT_MODEL = "agents.default_subagent_model";
    /** The settings that name a model for a side task. Left unset, these two follow the conversation's model. */
    public static final List<String> FOLLOWING_MODELS = List.of(REVIEW_MODEL, AGENT_MODEL);

    /** Left unset, these ask for GPT models. */
    public static final List<String> MEMORY_MODELS = List.of("memories.extract_model", "memories.consolidation_model");

    /** The first is the feature's older name, which beats the newer. The last keeps a plain Codex from reading the conversation later. */
    public static final List<String> MEMORY_SWITCHES =
            List.of("features.memory_tool", "features.memories", "memories.use_memories", "memories.generate_memories");

    public static final List<String> SIDE_MODELS = Lists.concat(FOLLOWING_MODELS, MEMORY_MODELS);

    private CodexConfig() {}

    public static Path profileFile(Path codexHome, String name) {
        return codexHome.resolve(name + ".config.toml");
    }
}
