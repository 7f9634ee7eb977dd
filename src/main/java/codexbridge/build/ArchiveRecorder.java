package codexbridge.build;

import static java.util.Objects.requireNonNull;

import codexbridge.adapter.LogSettings;
import codexbridge.base.DaemonThreads;
import codexbridge.base.Windows;
import codexbridge.cli.Main;
import codexbridge.cli.args.Completer;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.ProcessRunner;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.demo.DemoServer;
import codexbridge.files.TemporaryFolder;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.gateway.Preloader;
import codexbridge.json.Json;
import codexbridge.launch.LaunchRequest;
import codexbridge.launch.Launcher;
import codexbridge.setup.Context;
import codexbridge.terminal.Console;
import codexbridge.terminal.Questions;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Usage;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import codexbridge.usage.Totals;
import codexbridge.usage.UsageFile;
import codexbridge.usage.UsageWriter;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * Goes through what a launch does, against the demo provider and in a scratch home, so that the installer can record
 * which classes belong in the start-up archive.
 */
public final class ArchiveRecorder {
    private static final String METADATA = """
            {"thread_id": "00000000-0000-7000-8000-000000000000", "history_initialization": "new", "workspaces": {"/": {}}}""";
    private static final String TURN = """
            {"model": "demo", "stream": true, "instructions": "a", "tool_choice": "auto", "tools": [{"type": "custom", "name": "apply_patch"}], "input": [
              {"role": "developer", "content": [{"type": "input_text", "text": "%s"}]},
              {"role": "user", "content": [{"type": "input_text", "text": "<environment_context><cwd>/</cwd>"}]},
              {"role": "user", "content": [{"type": "input_text", "text": "Hello"}]}]}""".formatted("long ".repeat(100));

    private ArchiveRecorder() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {

        int status;
        try (TemporaryFolder scratch = new TemporaryFolder()) {
            Path codex = Files.writeString(scratch.folder().resolve("codex"), "#!/bin/sh\necho codex-cli 999.0.0\n");
            codex.toFile().setExecutable(true);
            Files.writeString(scratch.folder().resolve(".env"), "DEEPSEEK_API_KEY=none\n");
            Files.writeString(
                    scratch.folder().resolve("config.toml"),
                    "# Mine.\ndefault_provider = 'demo'\n[routes]\nsmart = ['anthropic/m', 'gemini/m']\n");
            Files.writeString(
                    Files.createDirectory(scratch.folder().resolve("profiles")).resolve("own.toml"),
                    "extends = \"deepseek\"\nbase_url = '" + new DemoServer().baseUrl()
                            + "'\nmodel = 'demo'\n[models.demo]\ncontext_window = 99000\nvision = true\n");
            String folder = scratch.folder().toString();
            Home home = new Home(
                    Map.of("PATH", folder, "CODEX_HOME", folder, "CODEX_BRIDGE_HOME", folder), scratch.folder());
            Context context = new Context(home, System.out, System.err, Questions.hasConsole());

            // It never ends by itself, and has long been ready when the rest is done.
            DaemonThreads.thread("serve", () -> Main.execute(context, "serve", "own", "--listen", "127.0.0.1:0"))
                    .start();
            status = Main.execute(
                    context,
                    "doctor",
                    "--only",
                    "text,text-stream,tool-loop,apply-patch,reasoning-replay,continuation");
            for (String command : List.of(
                    "run -- exec",
                    "own exec",
                    "own exec",
                    "profile list",
                    "status",
                    "usage",
                    "serve --help",
                    Completer.COMMAND + " run --",
                    Completer.COMMAND + " deepseek --model d",
                    Completer.COMMAND + " run --provider d")) {
                int outcome = Main.execute(context, command.split(" "));
                // Windows cannot start the stand-in for Codex, so a launch is recorded only up to there.
                status |= Windows.IS_HERE && command.endsWith("exec") ? 0 : outcome;
            }
            if (!Windows.IS_HERE) {
                status |= launchWithATurn(home);
            }
            // Many a user has no config.toml.
            new Home(Map.of("CODEX_BRIDGE_HOME", folder + "/none"), scratch.folder()).settings();
            UsageWriter usage = new UsageWriter(new UsageFile(home.folder()));
            usage.add("m", Totals.REQUEST.plus(Totals.of(Usage.NONE, 1.0)));
            usage.finish().ifPresent(System.err::println);

            Preloader.of(home.profiles().load("anthropic").model("m"));
            Preloader.of(home.profiles().load("gemini").model("m"));
            // Nothing listens on port 1, but by then TLS has been set up.
            new Upstream(Map.of()).prepare("https://127.0.0.1:1", Duration.ofSeconds(1), "");
        }
        System.exit(status);
    }

    /** In the place of Codex, this process sends the launch's adapter a request of Codex's shape. */
    private static int launchWithATurn(Home home) throws InterruptedException {
        ProviderFlags flags = ProviderFlags.NONE.withWords(List.of("own"));
        UserConfig config = new UserConfig(home.folder(), "");
        LaunchRequest launch = new LaunchRequest(
                home,
                flags.load(home).limitedTo(flags.words()),
                config,
                new CodexArguments(List.of("exec")),
                "",
                List.of(),
                new LogSettings(null, null, false, null),
                new LaunchRequest.Origin(flags, flags, null, List.of()));
        ProcessRunner turn = (codex, fullScreen, started) -> {
            String profile = codex.command().get(codex.command().indexOf("-p") + 1);
            Path file = CodexConfig.profileFile(home.folder(), profile);
            JsonNode provider = new TomlFile(profile, requireNonNull(TextFile.read(file)))
                    .tree()
                    .path("model_providers")
                    .path(CodexConfig.PROVIDER_ID);
            Map<String, String> headers = Map.of(
                    "authorization",
                    "Bearer " + codex.environment().get(Json.string(provider, "env_key")),
                    "x-codex-turn-metadata",
                    METADATA);
            Upstream.Query query = new Upstream.Query(
                    Json.string(provider, "base_url") + "/responses",
                    headers,
                    Json.parse(TURN),
                    Duration.ofSeconds(10));
            try (Reply reply = new Upstream(Map.of()).send(query, new Cancellation())) {
                return reply.read(event -> false, () -> {}) ? 0 : 1;
            }
        };
        return new Launcher(new Console(System.err, false), () -> turn)
                .run(launch)
                .status();
    }
}
