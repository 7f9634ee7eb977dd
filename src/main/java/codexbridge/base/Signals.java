package codexbridge.base;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Catches the signals that ask a process to end. A shutdown hook could neither tell them apart nor decline to exit. */
public final class Signals {
    /** Numbered as on every POSIX system. */
    public enum Signal {
        HUP(1),
        INT(2),
        TERM(15);

        private final int number;

        Signal(int number) {
            this.number = number;
        }

        /** What a shell reports for a process that this signal ended. */
        public int exitStatus() {
            return 128 + number;
        }
    }

    /** npm's launcher passes on a signal that we may have got as well, as members of its group. */
    private static final Duration ECHO = Duration.ofMillis(300);

    private static final Map<Signal, Long> LAST_RECEIVED = new ConcurrentHashMap<>();

    private Signals() {}

    /** Does nothing on Windows, where a console tells all its processes itself. */
    public static void send(Signal signal, long pid) {
        if (!Windows.IS_HERE) {
            Processes.output(new ProcessBuilder("/bin/sh", "-c", "kill -" + signal.name() + " " + pid));
        }
    }

    private static boolean isEcho(Signal signal) {
        long now = System.nanoTime();
        Long before = LAST_RECEIVED.put(signal, now);
        return LauncherScript.parent().isPresent() && before != null && now - before < ECHO.toNanos();
    }

    /** {@code handler} runs on a thread of its own for each signal. The JDK's API is reached by reflection, as javac warns of it. */
    public static void onEnd(Consumer<Signal> handler) {
        for (Signal signal : Signal.values()) {
            try {
                Class<?> type = Class.forName("sun.misc.Signal");
                Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
                InvocationHandler call = (proxy, method, arguments) -> {
                    if (!isEcho(signal)) {
                        handler.accept(signal);
                    }
                    return null;
                };
                type.getMethod("handle", type, handlerType)
                        .invoke(
                                null,
                                type.getConstructor(String.class).newInstance(signal.name()),
                                Proxy.newProxyInstance(
                                        Signals.class.getClassLoader(), new Class<?>[] {handlerType}, call));
            } catch (ReflectiveOperationException ignored) {
                // Windows has no HUP.
            }
        }
    }
}
