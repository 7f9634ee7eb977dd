package codexbridge.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.adapter.LogSettings;
import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.files.FileEditor;
import codexbridge.files.TemporaryFolder;
import codexbridge.files.TomlText;
import codexbridge.gateway.log.RequestLog;
import codexbridge.json.Json;
import codexbridge.launch.LaunchRequest;
import codexbridge.launch.Launcher;
import codexbridge.refusal.Refusals;
import codexbridge.terminal.Console;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Has the real Codex count a random number of Markdown files, launched as {@code run} does, but in scratch folders. */
record CodexCheck(TestBench bench) {
    private static final String PROMPT =
            "List the files in the current directory, then tell me how many Markdown files exist. End with that number, in digits.";
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final int TIMED_OUT = -1;
    private static final Console NOBODY = new Console(new PrintStream(OutputStream.nullOutputStream()), false);
    /** Keeps Codex from contacting anything but the adapter. */
    private static final String QUIET_CONFIG = """
            check_for_update_on_startup = false
            analytics.enabled = false
            feedback.enabled = false
            features = { plugins = false, remote_plugin = false, apps = false }
            """;

    Verdict run() {
        try (TemporaryFolder scratch = new TemporaryFolder()) {
            Path project = Files.createDirectory(scratch.folder().resolve("project"));
            List<String> markdown = Stream.generate(() -> TestBench.randomWord() + ".md")
                    .distinct()
                    .limit(ThreadLocalRandom.current().nextInt(3, 18))
                    .toList();
            for (String file : Lists.concat(markdown, List.of("notes.txt", "main.py"))) {
                Files.createFile(project.resolve(file));
            }
            Path output = scratch.folder().resolve("output");
            Launcher.Finished finished = new Launcher(
                            NOBODY, () -> (codex, fullScreen, started) -> runUnattended(codex, project, output))
                    .run(request(scratch.folder()));
            bench.count(finished.adapter());
            if (finished.status() == TIMED_OUT) {
                throw Verdict.failure(
                        "Codex did not finish in " + PATIENCE.toMinutes() + " minutes", Advice.OTHER_MODEL);
            }
            return judge(
                    new String(Files.readAllBytes(output), UTF_8).lines().toList(),
                    markdown,
                    finished.adapter().log());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Verdict.skip("interrupted");
        }
    }

    private LaunchRequest request(Path scratch) {
        FileEditor.replace(scratch.resolve("codex/config.toml"), FileEditor.Permissions.PRIVATE, () -> QUIET_CONFIG);
        List<String> toolTypes = bench.toolTypes();
        if (toolTypes != null) {
            FileEditor.replace(
                    scratch.resolve("config.toml"),
                    FileEditor.Permissions.PRIVATE,
                    () -> TomlText.of(Json.object("server", Json.object("tool_types", Json.array(toolTypes)))));
        }
        Map<String, String> environment = new HashMap<>(bench.environment());
        environment.put("CODEX_BRIDGE_HOME", scratch.toString());
        return new LaunchRequest(
                new Home(environment, scratch),
                bench.providers()
                        .limitedTo(
                                bench.providers().providersOf(bench.providers().defaultName())),
                new UserConfig(scratch.resolve("codex"), ""),
                new CodexArguments(
                        List.of("exec", "--json", "--skip-git-repo-check", "--sandbox", "read-only", PROMPT)),
                "",
                List.of(),
                new LogSettings(null, null, false, null),
                LaunchRequest.Origin.NONE);
    }

    private static int runUnattended(ProcessBuilder codex, Path project, Path output) throws InterruptedException {
        codex.environment().put("HOME", project.resolve("..").normalize().toString());
        codex.directory(project.toFile())
                .redirectInput(ProcessBuilder.Redirect.PIPE)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        try {
            Process process = codex.start();
            try {
                process.getOutputStream().close();
                return process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) ? process.exitValue() : TIMED_OUT;
            } finally {
                Processes.kill(process.toHandle());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Verdict judge(List<String> lines, List<String> markdown, RequestLog log) {
        String thread = "";
        String answer = "";
        StringBuilder listed = new StringBuilder();
        boolean completed = false;
        for (String line : lines) {
            JsonNode event = Json.parse(line);
            thread = event.path("thread_id").asText(thread);
            String error = Json.string(event.path("error"), "message");
            if (!error.isEmpty()) {
                throw Verdict.failure(
                        FailureId.REFUSED,
                        "Codex failed: " + Verdict.quote(error),
                        new Refusals(bench.model().profile())
                                .adviceOn(
                                        400,
                                        log.failureOf(thread).map(Failure::id).orElse(FailureId.NONE),
                                        error));
            }
            completed |= Json.string(event, "type").equals("turn.completed");
            listed.append(Json.string(event.path("item"), "aggregated_output"));
            answer = Json.string(event.path("item"), "type").equals("agent_message")
                    ? Json.string(event.path("item"), "text")
                    : answer;
        }
        if (!completed) {
            throw Verdict.failure(
                    "Codex ended early: " + Verdict.quote(lines.isEmpty() ? "" : lines.get(lines.size() - 1)),
                    "check that `codex` itself runs, and update it.");
        }
        if (!markdown.stream().allMatch(file -> listed.indexOf(file) >= 0)) {
            throw Verdict.failure(
                    "no command listed the files; the model said " + Verdict.quote(answer),
                    listed.isEmpty()
                            ? Advice.TOOL_PARSER
                            : "check that `codex sandbox -- ls` works here, or " + Advice.OTHER_MODEL);
        }
        if (!answer.matches("(?s)(.*\\D)?" + markdown.size() + "\\D*")) {
            throw Verdict.failure(
                    "there are " + markdown.size() + " Markdown files, but the model said " + Verdict.quote(answer),
                    Advice.OTHER_MODEL);
        }
        return Verdict.pass("listed and counted " + markdown.size() + " Markdown files");
    }
}
