package codexbridge.base;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** What the script that has started this Java passes on in the environment. None of it is for the programs that we start. */
public final class LauncherScript {
    /** The variables in which a shim names the Java and the Codex that it was made with. */
    public static final String SHIM_JAVA = "CODEX_BRIDGE_JAVA";

    public static final String SHIM_CODEX = "CODEX_BRIDGE_CODEX";

    /** On Windows: each argument as its length, a colon and its text. */
    private static final String ARGUMENTS = "CODEX_BRIDGE_ARGUMENTS";
    /** The process id of npm's launcher, where that stands between the user and us. */
    private static final String PARENT = "CODEX_BRIDGE_PARENT";

    /** Set for the Codex that we start: a digest of its arguments. That of none matches any. */
    private static final String GIVEN_TO_CODEX = "CODEX_BRIDGE_GIVEN";
    /** Before a variable's name, this holds the user's value of it: "=VALUE", or "" if there was none. */
    private static final String SAVED = "CODEX_BRIDGE_";

    private static final List<String> JAVA_OPTIONS = List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

    private static final Duration PARENT_CHECK = Duration.ofMillis(250);

    private LauncherScript() {}

    /** Takes over from the script, and returns the user's arguments. */
    public static String[] takeOver(String[] given) {
        if (parent().isPresent()) {
            DaemonThreads.thread("parent", LauncherScript::endWithParent).start();
        }
        String packed = Windows.IS_HERE ? System.getenv(ARGUMENTS) : null;
        return packed == null ? given : unpacked(packed);
    }

    public static Optional<String> parent() {
        return Optional.ofNullable(System.getenv(PARENT));
    }

    /** Makes this environment the user's own again. */
    public static void undoIn(Map<String, String> environment) {
        environment.keySet().removeAll(List.of(SHIM_JAVA, SHIM_CODEX, ARGUMENTS, PARENT, GIVEN_TO_CODEX));
        for (String name : Lists.append(JAVA_OPTIONS, "LC_ALL")) {
            String saved = environment.remove(SAVED + name);
            if (saved != null && saved.isEmpty()) {
                environment.remove(name);
            } else if (saved != null) {
                environment.put(name, saved.substring(1));
            }
        }
    }

    /** Lets {@link #isCalledAsCodex} tell that these arguments have come back to us. */
    public static void markAsCodex(Map<String, String> environment, List<String> arguments) {
        environment.put(GIVEN_TO_CODEX, markOf(arguments));
    }

    /** Whether another codex-bridge has taken a script for Codex, and that script has started this one. */
    public static boolean isCalledAsCodex(Map<String, String> environment, List<String> arguments) {
        String given = environment.get(GIVEN_TO_CODEX);
        return given != null
                && IntStream.rangeClosed(0, arguments.size())
                        .anyMatch(start -> given.equals(markOf(arguments.subList(start, arguments.size()))));
    }

    private static String markOf(List<String> arguments) {
        return Ids.digest(String.join("\0", arguments));
    }

    private static String[] unpacked(String packed) {
        List<String> words = new ArrayList<>();
        for (int next = 0; next < packed.length(); ) {
            int start = packed.indexOf(':', next) + 1;
            next = start + Integer.parseInt(packed.substring(next, start - 1));
            words.add(packed.substring(start, next));
        }
        return words.toArray(String[]::new);
    }

    /** A SIGKILL is the one signal that the launcher cannot pass on. */
    private static void endWithParent() {
        while (ProcessHandle.current()
                .parent()
                .map(process -> String.valueOf(process.pid()))
                .equals(parent())) {
            LockSupport.parkNanos(PARENT_CHECK.toNanos());
        }
        Signals.send(Signals.Signal.TERM, ProcessHandle.current().pid());
    }
}
