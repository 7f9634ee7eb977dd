package codexbridge.codex;

import java.nio.file.Path;

/** The names and places in Codex's own configuration that we both read and write. */
public final class CodexConfig {
    /** Codex stores this with every conversation and resumes it under no other, so it never changes. */
    public static final String PROVIDER_ID = "codex-bridge";

    public static final String MODEL = "model";
    public static final String EFFORT = "model_reasoning_effort";

    private CodexConfig() {}

    public static Path profileFile(Path codexHome, String name) {
        return codexHome.resolve(name + ".config.toml");
    }
}
