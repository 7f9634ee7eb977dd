package codexbridge.destination;

import codexbridge.config.ProviderFlags;
import java.nio.file.Path;

/**
 * What the user has chosen for a launch, as far as that bears on the conversations which Codex opens in it.
 *
 * @param given the flags as they were typed
 * @param used the same with what a conversation's record has added
 * @param start the model and effort that Codex starts with
 * @param resumed the id of the conversation that the launch has taken up, and has checked; or ""
 * @param folder where Codex is started
 * @param onScreen whether it runs as the TUI or for an editor
 * @param isSaved whether Codex keeps its conversations
 */
public record LaunchTerms(
        ProviderFlags given,
        ProviderFlags used,
        ModelChoice start,
        String resumed,
        Path folder,
        boolean onScreen,
        boolean isSaved) {}
