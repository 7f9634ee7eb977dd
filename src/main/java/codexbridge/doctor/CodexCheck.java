package codexbridge.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Processes;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.UserConfig;
import codexbridge.files.PrivateFile;
import codexbridge.files.TemporaryFolder;
import codexbridge.json.Json;
import codexbridge.launch.Launch;
import codexbridge.launch.ModelSelection;
import codexbridge.launch.OptionalTools;
import codexbridge.launch.SavedState;
import codexbridge.provider.Routing;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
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
            for (String file : Stream.concat(markdown.stream(), Stream.of("notes.txt", "main.py"))
                    .toList()) {
                Files.createFile(project.resolve(file));
            }
            return judge(launch(scratch.folder(), project), markdown);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Verdict.skip("interrupted");
        }
    }

    /** The lines that Codex printed. */
    private List<String> launch(Path scratch, Path project) throws IOException, InterruptedException {
        Codex codex = Codex.find(bench.environment());
        Path codexHome = scratch.resolve("codex");
        PrivateFile.write(codexHome.resolve("config.toml"), QUIET_CONFIG);
        Path log = scratch.resolve("output");
        Routing providers = bench.providers();
        SavedState state = new SavedState(scratch, warning -> {});
        CodexArguments arguments = new CodexArguments(
                List.of("exec", "--json", "--skip-git-repo-check", "--sandbox", "read-only", PROMPT));
        ChildEnvironment environment =
                new ChildEnvironment(Map.of("HOME", scratch.toString()), providers.secrets(), List.of());
        UserConfig config = new UserConfig(codexHome, "");
        try (Launch launch = new Launch(
                config,
                OptionalTools.of(config, arguments, state),
                ModelSelection.of(providers, "", "", state),
                arguments,
                environment,
                bench.live().adapter().baseUrl(),
                state)) {
            Process process = launch.command(codex, bench.token())
                    .directory(project.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            try {
                process.getOutputStream().close();
                if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                    throw Verdict.failure(
                            "Codex did not finish in " + PATIENCE.toMinutes() + " minutes", Advice.OTHER_MODEL);
                }
            } finally {
                Processes.kill(process.toHandle());
            }
        }
        return new String(Files.readAllBytes(log), UTF_8).lines().toList();
    }

    private Verdict judge(List<String> lines, List<String> markdown) {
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
                        bench.model()
                                .profile()
                                .refusals()
                                .adviceOn(
                                        400,
                                        bench.live()
                                                .adapter()
                                                .log()
                                                .failureOf(thread)
                                                .map(Failure::id)
                                                .orElse(FailureId.NONE),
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
