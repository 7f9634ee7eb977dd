package codexbridge.codex;

import codexbridge.base.UserError;
import codexbridge.base.Windows;
import codexbridge.files.DotEnv;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code .env} in Codex's home. Codex loads it over the environment that we give it, our {@code NO_PROXY} included. */
public final class CodexDotEnv {
    /** An entry that covers the adapter. Codex takes neither {@code localhost} nor {@code *} for that, and cuts {@code $NO_PROXY} at its underscore. */
    private static final Pattern COVERS_LOOPBACK = Pattern.compile(
            "127\\.0\\.0\\.1(/32)?|127\\.0\\.0\\.[01]/([1-9]|[12]\\d|3[01])|0\\.0\\.0\\.0/0|\\$\\{(NO_PROXY|no_proxy)}");

    private CodexDotEnv() {}

    /** Throws a {@link UserError} if the file would have Codex send its requests for the adapter, token and all, to a proxy. */
    public static void requireDirectLoopback(Path codexHome, Map<String, String> environment) {
        Path file = codexHome.resolve(".env");
        Map<String, String> loaded = new HashMap<>(environment);
        DotEnv.Assignment direct = null;
        for (DotEnv.Assignment each : DotEnv.assignmentsIn(file)) {
            if (each.isInForce()) {
                loaded.put(each.name(), each.value());
                direct = (Windows.IS_HERE ? each.name().toUpperCase(Locale.ROOT) : each.name()).equals("NO_PROXY")
                        ? each
                        : direct;
            }
        }
        boolean hasProxy = loaded.entrySet().stream()
                .anyMatch(variable -> variable.getKey().matches("(?i)(http|all)_proxy")
                        && !variable.getValue().isBlank());
        if (hasProxy
                && direct != null
                && Stream.of(direct.value().split(","))
                        .map(String::strip)
                        .noneMatch(COVERS_LOOPBACK.asMatchPredicate())) {
            throw new UserError(
                    file + ":" + direct.line()
                            + ": with this NO_PROXY, Codex would send the conversation to your proxy instead of to codex-bridge. Add 127.0.0.1 to that line.");
        }
    }
}
