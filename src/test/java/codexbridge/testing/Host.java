package codexbridge.testing;

import java.io.IOException;

/** What the machine that runs the tests allows, and the Codex config that follows from it. */
public final class Host {
    static final boolean HAS_NAMESPACES = succeeds("unshare -rn true");

    /** Where Codex has no sandbox, the tests' own commands run without one. */
    public static final String CODEX_CONFIG = """
            # The user's own file.
            check_for_update_on_startup = false
            analytics.enabled = false
            feedback.enabled = false
            features.plugins = false
            features.remote_plugin = false
            features.apps = false
            """ + (HAS_NAMESPACES ? "" : "sandbox_mode = 'danger-full-access'\n");

    /** The sandbox for a task that changes files. */
    public static final String WRITING = HAS_NAMESPACES ? "workspace-write" : "danger-full-access";

    private Host() {}

    private static boolean succeeds(String script) {
        try {
            return new ProcessBuilder("sh", "-c", script).start().waitFor() == 0;
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
