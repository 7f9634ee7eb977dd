package codexbridge.setup;

import codexbridge.adapter.LogSettings;
import codexbridge.codex.CodexArguments;
import codexbridge.config.ProviderFlags;
import java.util.List;

/**
 * What the command line of a launch says.
 *
 * @param effort "" for none
 * @param continues whether to take up the folder's newest conversation
 * @param passEnv the variables that Codex may see, though they hold a key
 */
public record LaunchOptions(
        ProviderFlags providers,
        CodexArguments arguments,
        String effort,
        boolean continues,
        List<String> passEnv,
        LogSettings logging) {}
