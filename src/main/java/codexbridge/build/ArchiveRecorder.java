package codexbridge.build;

import codexbridge.base.DaemonThreads;
import codexbridge.base.Windows;
import codexbridge.cli.Main;
import codexbridge.cli.args.Completer;
import codexbridge.config.Home;
import codexbridge.demo.DemoServer;
import codexbridge.files.TemporaryFolder;
import codexbridge.gateway.Preloader;
import codexbridge.setup.Context;
import codexbridge.terminal.Questions;
import codexbridge.turn.Usage;
import codexbridge.upstream.Upstream;
import codexbridge.usage.Totals;
import codexbridge.usage.UsageFile;
import codexbridge.usage.UsageWriter;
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
    private ArchiveRecorder() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {

        int status;
        try (TemporaryFolder scratch = new TemporaryFolder()) {
            Path codex = Files.writeString(scratch.folder().resolve("codex"), "#!/bin/sh\necho codex-cli 999.0.0\n");
            codex.toFile().setExecutable(true);
            Files.writeString(scratch.folder().resolve(".env"), "DEEPSEEK_API_KEY=none\n");
            Files.writeString(
                    scratch.folder().resolve("config.toml"),
                    "default_provider = 'demo'\n[routes]\nsmart = ['anthropic/m', 'gemini/m']\n");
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
            // Many a user has no config.toml.
            new Home(Map.of("CODEX_BRIDGE_HOME", folder + "/none"), scratch.folder()).settings();
            UsageWriter usage = new UsageWriter(new UsageFile(home.folder()));
            usage.add("m", Totals.REQUEST.plus(Totals.of(Usage.NONE, 1.0)));
            usage.finish().ifPresent(System.err::println);

            Preloader.of(home.profiles().load("anthropic").model("m"));
            Preloader.of(home.profiles().load("gemini").model("m"));
            // Nothing listens on port 1, but by then TLS has been set up.
            new Upstream(Map.of()).prepare("https://127.0.0.1:1", Duration.ofSeconds(1));
        }
        System.exit(status);
    }
}
