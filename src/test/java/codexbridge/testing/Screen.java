package codexbridge.testing;

import static codexbridge.testing.Wait.until;

import java.util.UUID;
import java.util.stream.Stream;

/** A real terminal of 80 columns, in tmux, in a network namespace that has only loopback. */
public final class Screen {
    private final Machine machine;
    private final String socket = "codex-bridge-" + UUID.randomUUID();

    public Screen(Machine machine, String shell) {
        this.machine = machine;
        machine.needs("tmux", "unshare", "ip");
        machine.environment.put("LANG", "C.UTF-8");
        machine.onClose(() -> machine.run("tmux", "-L", socket, "kill-server"));
        tmux(
                "new-session",
                "-d",
                "-x",
                "80",
                "-y",
                "60",
                "unshare -rn sh -c 'ip link set lo up && exec " + shell + "'");
    }

    /** tmux's names for keys, or text. */
    public Screen press(String... keys) {
        for (String key : keys) {
            tmux("send-keys", "--", key);
        }
        return this;
    }

    public Screen enter(String line) {
        return press(line).await(line.substring(0, Math.min(line.length(), 20))).press("Enter");
    }

    public Screen await(String text) {
        try {
            until(text, () -> text().contains(text));
        } catch (AssertionError never) {
            throw new AssertionError("the screen never showed \"" + text + "\":\n" + text(), never);
        }
        return this;
    }

    public String text() {
        return tmux("capture-pane", "-p", "-J");
    }

    public String tmux(String... arguments) {
        return machine.run(Stream.concat(Stream.of("tmux", "-L", socket, "-f", "/dev/null"), Stream.of(arguments))
                        .toArray(String[]::new))
                .succeeded()
                .out();
    }
}
