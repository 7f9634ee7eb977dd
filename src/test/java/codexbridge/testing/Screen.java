package codexbridge.testing;

import static codexbridge.testing.Wait.until;

import codexbridge.base.Processes;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real terminal of 80 columns, in tmux, in a network namespace that has only loopback. */
public final class Screen {
    private static final String CODEX_PROMPT = "Ask Codex";

    private final Machine machine;
    private final String socket = "codex-bridge-" + UUID.randomUUID();

    public Screen(Machine machine, String shell) {
        this.machine = machine;
        machine.needs("tmux", "ip", "setpriv", "nsenter");
        machine.needsNamespaces();
        machine.environment.put("LANG", "C.UTF-8");

        // The user stays who they are, since Codex keeps a socket in the shared temporary folder under their id.
        tmux(
                "new-session",
                "-d",
                "-x",
                "80",
                "-y",
                "60",
                "exec unshare -cn --keep-caps sh -c 'ip link set lo up && exec setpriv --ambient-caps -all --inh-caps -all "
                        + shell + "'");
        // With its only shell gone, tmux ends too.
        ProcessHandle pane = shell();
        machine.onClose(() -> Processes.kill(pane));
    }

    /** tmux's names for keys, or text. */
    public Screen press(String... keys) {
        for (String key : keys) {
            tmux("send-keys", "--", key);
        }
        return this;
    }

    /** Codex drops keys while it sets a screen up, and takes an Enter hard upon other keys for a paste, so this pauses like a typist. */
    public Screen enter(String line) {
        return pause().press(line)
                .await(line.substring(0, Math.min(line.length(), 20)))
                .pause()
                .press("Enter");
    }

    /** Has a whole turn in Codex. The answer shows before the turn ends, and until then Codex ignores keys such as Shift-Tab. */
    public Screen ask(String prompt, String answer) {
        // "Worked for" stands below a plain answer, and above one that took tools.
        Pattern ended =
                Pattern.compile("(?s)›[^\\n]*" + Pattern.quote(prompt) + "(?=.*Worked for).*" + Pattern.quote(answer));
        return enter(prompt)
                .await(
                        "the end of the turn \"" + prompt + "\", with \"" + answer + '"',
                        shown -> ended.matcher(shown).find() && !shown.contains("esc to interrupt"));
    }

    public Screen ask(String prompt) {
        return ask(prompt, "");
    }

    /** As a terminal passes on a dropped file or the clipboard. */
    public Screen paste(String text) {
        tmux("set-buffer", text, ";", "paste-buffer", "-p");
        return this;
    }

    /** Presses the key again for as long as it has had no effect. */
    public Screen pressUntil(String key, String text) {
        until(key + " leads to " + text, () -> pause().press(key).pause().text().contains(text));
        return this;
    }

    /** Moves down one of Codex's lists to the row with this text, and takes it. */
    public Screen choose(String row) {
        until(row + " is marked", () -> {
            boolean marked =
                    pause().text().lines().anyMatch(line -> line.strip().startsWith("›") && line.contains(row));
            press(marked ? "Enter" : "Down");
            return marked;
        });
        return pause();
    }

    public Screen await(String text) {
        return await('"' + text + '"', shown -> shown.contains(text));
    }

    public Screen awaitGone(String text) {
        return await("itself without \"" + text + '"', shown -> !shown.contains(text));
    }

    /** Codex shows its prompt early, and leaves a pasted picture's path as text until the line with model and folder is there too. */
    public Screen awaitCodex() {
        return await("Codex ready for input", shown -> shown.matches("(?s).*" + CODEX_PROMPT + ".* · ~.*"));
    }

    /** Takes the marked answer to each of Codex's questions. */
    public Screen acceptUntilCodex() {
        return pressUntil("Enter", CODEX_PROMPT).awaitCodex();
    }

    private Screen await(String what, Predicate<String> isShown) {
        try {
            until(what, () -> isShown.test(text()));
        } catch (AssertionError never) {
            throw new AssertionError("the screen never showed " + what + ":\n" + text(), never);
        }
        return this;
    }

    public ProcessHandle shell() {
        return ProcessHandle.of(
                        Long.parseLong(tmux("display", "-p", "#{pane_pid}").strip()))
                .orElseThrow();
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

    private Screen pause() {
        return pause(0.5);
    }

    /** For a test that something does not happen. */
    public Screen pause(double seconds) {
        machine.run("sleep", String.valueOf(seconds));
        return this;
    }

    /** Lets the terminal's programs reach this simulator, at its own address. */
    public Screen reaching(Provider provider) {
        String tunnel = Machine.CHECKOUT + "/src/test/resources/tunnel.js";
        String port = String.valueOf(provider.port());
        String file = "../" + port + ".sock";
        String inside = String.valueOf(shell().pid());
        until(
                "the shell has started",
                () -> !tmux("display", "-p", "#{pane_current_command}").matches("(?s).*(unshare|setpriv).*")
                        && !text().isBlank());
        for (Machine.Running end : List.of(
                machine.start("node", tunnel, file, port),
                machine.start(
                        "nsenter", "-t", inside, "-U", "-n", "--preserve-credentials", "node", tunnel, port, file))) {
            until("the tunnel is open", () -> end.err().contains("listening"));
        }
        return this;
    }
}
