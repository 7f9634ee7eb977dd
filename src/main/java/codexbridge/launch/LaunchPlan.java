package codexbridge.launch;

import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.usage.Budget;
import java.nio.file.Path;
import java.util.List;

/**
 * All that has been decided of a launch.
 *
 *
 * @param selection the providers, and the model and effort to start with
 * @param environment tells which keys Codex must not see
 * @param warnings those that the user has been given on the way
 */
record LaunchPlan(
        LaunchRequest request,
        Codex codex,
        ModelSelection selection,
        OptionalTools optionalTools,
        ChildEnvironment environment,
        SavedState state,
        Budget budget,
        List<String> warnings) {
    CodexArguments arguments() {
        return request.arguments();
    }

    Path codexHome() {
        return request.config().codexHome();
    }
}
