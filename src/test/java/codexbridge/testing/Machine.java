package codexbridge.testing;

import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import codexbridge.base.Processes;
import codexbridge.cli.Main;
import codexbridge.config.Home;
import codexbridge.setup.Context;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A new user's machine: an empty home, the installed command and the real Codex, with all of Codex's calls home turned off. */
public final class Machine implements AfterEachCallback {
    public static final Path CHECKOUT = Path.of("").toAbsolutePath();
    public static final String VERSION = System.getProperty("project.version");
    public static final Path ARCHIVE = CHECKOUT.resolve("target/codex-bridge-" + VERSION + ".tar.gz");
    public static final Path PREFIX = Path.of(System.getProperty("install.prefix", ""));
    public static final String CODEX_BIN = System.getProperty("codex.dir") + "/node_modules/.bin";

    public final Folder home = Folder.create();
    public final Map<String, String> environment = new HashMap<>();

    private final List<Runnable> cleanUps = new ArrayList<>();

    public record Outcome(int status, String out, String err) {
        /** The conversation of an {@code exec}. */
        public String conversation() {
            return succeeded().err.replaceFirst("(?s).*session id: (\\S+).*", "$1");
        }

        /** The arguments of the command that the closing summary gives for going on. */
        public String resumeCommand() {
            assertThat(err).contains("to resume");
            return err.replaceFirst("(?s).*to resume[^\\n]*\\n +codex-bridge ([^\\n]*).*", "$1");
        }

        public Outcome refused(String... words) {
            assertThat(status).as("%s%n%s", out, err).isEqualTo(2);
            assertThat(err).contains(words);
            return this;
        }

        public Outcome succeeded() {
            assertThat(status).as("%s%n%s", out, err).isZero();
            return this;
        }
    }

    /** A process with its input closed and its output going to files. */
    public final class Running {
        public final Process process;
        private final String name = "output/" + UUID.randomUUID();

        Running(List<String> command) {
            // env looks the command up on this machine's PATH, and undoes signals that the build may be ignoring.
            ProcessBuilder builder = new ProcessBuilder(
                            Stream.concat(Stream.of("env", "--default-signal"), command.stream())
                                    .toList())
                    .directory(home.resolve("project").toFile())
                    .redirectInput(new File("/dev/null"))
                    .redirectOutput(home.write(name + ".out", "").toFile())
                    .redirectError(home.write(name + ".err", "").toFile());
            builder.environment().clear();
            builder.environment().putAll(environment);
            try {
                process = builder.start();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            cleanUps.add(0, () -> Processes.kill(process.toHandle()));
        }

        public String err() {
            return home.read(name + ".err");
        }

        public void signal(String signal) {
            sh("kill -" + signal + " " + process.pid()).succeeded();
        }

        public Outcome finish() {
            process.onExit().orTimeout(4, TimeUnit.MINUTES).join();
            return new Outcome(process.exitValue(), home.read(name + ".out"), err());
        }

        /** A client of this process, which is a {@code serve}. */
        public Api api() {
            until("the server listens", () -> err().contains("/v1\n") || !process.isAlive());
            assertThat(err()).contains("listening on");
            return new Api(err().replaceFirst("(?s).*listening on (\\S+).*", "$1"), List.of());
        }
    }

    public Machine() {
        home.write(".codex/config.toml", Host.CODEX_CONFIG);
        home.write("project/greeting.txt", "hello\n");
        environment.putAll(Map.of(
                "HOME",
                home.path().toString(),
                "JAVA_HOME",
                System.getProperty("e2e.java.home"),
                "TEST_KEY",
                Provider.KEY,
                "PATH",
                PREFIX + "/bin:" + CODEX_BIN + ":" + System.getenv("PATH"),
                "TERM",
                "xterm-256color"));
        // Its own repository, or Codex would take the checkout above it for the project.
        home.repository("project");
    }

    /** A simulator, and a profile of the same name for it with {@code settings} added. */
    public Provider provider(String name, String settings) {
        return provider(name, settings, Provider.of(name));
    }

    public Provider provider(String name, String settings, Provider provider) {
        cleanUps.add(provider::close);
        home.write(".config/codex-bridge/profiles/" + name + ".toml", provider.profile(name, settings));
        return provider;
    }

    public Provider provider(String name) {
        return provider(name, "");
    }

    /** Adds lines to our config.toml. */
    public void configure(String lines) {
        String file = ".config/codex-bridge/config.toml";
        home.write(file, (Files.exists(home.resolve(file)) ? home.read(file) : "") + lines + "\n");
    }

    /** Gives the project a commit, which a worktree needs. */
    public void commit() {
        needs("git");
        sh("git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm first")
                .succeeded();
    }

    /** Has Codex trust this folder of the home, so that it does not ask. */
    public void trust(String folder) {
        home.write(
                ".codex/config.toml",
                home.read(".codex/config.toml") + "[projects.'" + home.resolve(folder)
                        + "']\ntrust_level = 'trusted'\n");
    }

    /** Skips the test without these programs. */
    public void needs(String... programs) {
        for (String program : programs) {
            needs(sh("command -v " + program).status() == 0, program + " is not installed");
        }
    }

    public void needsFile(String path) {
        needs(Files.exists(Path.of(path)), path + " is not installed");
    }

    /** For a test that makes a namespace, or that needs Codex's sandbox, which makes one. */
    public void needsNamespaces() {
        needs(Host.HAS_NAMESPACES, "user namespaces are forbidden, or unshare is not installed");
    }

    /** In CI, which installs everything, the test fails instead. */
    private static void needs(boolean present, String otherwise) {
        assumeTrue(present || System.getenv("CI") != null, otherwise);
        assertThat(present).as(otherwise).isTrue();
    }

    public Running start(String... command) {
        return new Running(List.of(command));
    }

    public Outcome run(String... command) {
        return start(command).finish();
    }

    public Outcome sh(String script) {
        return run("sh", "-c", script);
    }

    /** Starts codex-bridge with {@code words} split at spaces, then {@code more} as they are. */
    public Running startBridge(String words, String... more) {
        return new Running(Stream.concat(Stream.of(("codex-bridge " + words).split(" +")), Stream.of(more))
                .toList());
    }

    public Outcome bridge(String words, String... more) {
        return startBridge(words, more).finish();
    }

    /** As {@link #bridge}, but in this process, which spares a start of Java. It must not get as far as starting Codex or a server. */
    public Outcome inProcess(String words, String... more) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Context context = new Context(
                new Home(Map.copyOf(environment), home.resolve("project")),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                false);
        int status = Main.execute(
                context,
                Stream.concat(Stream.of(words.split(" +")), Stream.of(more)).toArray(String[]::new));
        return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
    }

    public Running serve(String flags) {
        return startBridge("serve --listen 127.0.0.1:0 " + flags);
    }

    /** Puts a shell script on PATH as {@code codex}. */
    public void fakeCodex(String version, String script) {
        home.write(
                        "fake/codex",
                        "#!/bin/sh\n[ \"$1\" = --version ] && echo codex-cli " + version + " && exit\n" + script + "\n")
                .toFile()
                .setExecutable(true);
        environment.put("PATH", home.resolve("fake") + ":" + environment.get("PATH"));
    }

    /** Our files in Codex's home. */
    public List<String> leftovers() {
        return Stream.of(home.resolve(".codex").toFile().list())
                .filter(name -> name.contains("codex-bridge"))
                .toList();
    }

    /** Runs a script of {@code src/test/resources/clients} beside the packages that the build has installed for them. */
    public Outcome client(String script, String... arguments) {
        String copy = CHECKOUT + "/target/clients/" + script;
        run("cp", CHECKOUT + "/src/test/resources/clients/" + script, copy).succeeded();
        return run(Stream.concat(Stream.of("node", copy), Stream.of(arguments)).toArray(String[]::new));
    }

    /** A conversation of plain Codex on a GPT model, which runs a command and then meets a usage limit. Returns its id. */
    public String plainConversation() {
        try (Provider openai = new Provider(new StockOpenAi())) {
            environment.put("CODEX_API_KEY", "not-a-key");
            Outcome outcome =
                    run("codex", "exec", "-c", "openai_base_url='" + openai.url() + "/v1'", "Find the secret word");
            environment.remove("CODEX_API_KEY");
            assertThat(outcome.status()).isOne();
            assertThat(outcome.err()).contains("usage limit");
            return outcome.err().replaceFirst("(?s).*session id: (\\S+).*", "$1");
        }
    }

    public void onClose(Runnable cleanUp) {
        cleanUps.add(0, cleanUp);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        List.copyOf(cleanUps).forEach(Runnable::run);
        home.close();
    }
}
