package codexbridge.launch;

import codexbridge.adapter.LogSettings;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.provider.Routing;
import java.util.List;

/**
 * What the user asks of a launch.
 *
 * @param effort "" leaves it to the saved choice and the defaults
 * @param continues whether to take up the folder's newest conversation
 * @param passEnv the variables that Codex may see, though they hold a key
 * @param flags those that a later launch needs to reach the same model
 */
public record LaunchRequest(
        Home home,
        Routing providers,
        UserConfig config,
        CodexArguments arguments,
        String effort,
        boolean continues,
        List<String> passEnv,
        LogSettings logging,
        List<String> flags) {}
