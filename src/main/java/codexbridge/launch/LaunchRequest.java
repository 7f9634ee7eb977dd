package codexbridge.launch;

import codexbridge.adapter.LogSettings;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.SavedSession;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.provider.Routing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user asks of a launch.
 *
 * @param providers its destinations; the adapter is given no others
 * @param arguments rewritten to take up the conversation
 * @param effort "" leaves it to the saved choice and the defaults
 * @param passEnv the variables that Codex may see, though they hold a key
 */
public record LaunchRequest(
        Home home,
        Routing providers,
        UserConfig config,
        CodexArguments arguments,
        String effort,
        List<String> passEnv,
        LogSettings logging,
        Origin origin) {
    /**
     * How the destinations were arrived at.
     *
     * @param given the flags as they were typed
     * @param used the same with what a conversation's record has added
     * @param resumed the conversation that is taken up; null for none, or if Codex's picker is to choose
     * @param notices what the user is to be told of that
     */
    public record Origin(
            ProviderFlags given,
            ProviderFlags used,
            @Nullable SavedSession resumed,
            List<String> notices) {
        public static final Origin NONE = new Origin(ProviderFlags.NONE, ProviderFlags.NONE, null, List.of());
    }

    /** The start of a command that launches with these flags, and with this launch's Codex profile and variables. */
    List<String> commandWith(List<String> flags) {
        List<String> words = new ArrayList<>(List.of("codex-bridge", "run"));
        words.addAll(flags);
        words.addAll(ProviderFlags.flag("--profile", config.profileName()));
        passEnv.forEach(name -> words.addAll(ProviderFlags.flag("--pass-env", name)));
        return words;
    }
}
