package codexbridge.e2e.recovery;

import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Bridge;
import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The real Codex does one long task, while the model slips and the provider refuses at random. */
@Tag("slow")
class LongTaskIT {
    private static final int STEPS = 40;
    private static final String MARKUP =
            "<tool_call>{\"name\": \"exec_command\", \"arguments\": {\"cmd\": \"echo markup >> log\"}}</tool_call>";
    private static final Pattern STEP = Pattern.compile("step-(\\d+)");

    @RegisterExtension
    final Machine machine = new Machine();

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Set<String> faultsSeen = ConcurrentHashMap.newKeySet();
    private Random random;
    private Provider provider;
    /** Those since the last good reply. The same fault twice running may rightly end a turn. */
    private final Set<String> recentFaults = new HashSet<>();

    @ParameterizedTest
    @CsvSource({"deepseek, 1", "anthropic, 2", "gemini, 3", "openai, 4", "azure, 5", "careless, 8", "plain, 7"})
    void theFilesComeOutRightAndEachCommandRunsOnce(String name, long seed) {
        random = new Random(seed);
        Provider server = switch (name) {
            case "careless" -> new Provider(OtherResponsesDialect.lenient(new Random(seed)));
            case "plain" ->
                new Provider(new OtherResponsesDialect(
                        OtherResponsesDialect.strict().refused(), "unknown variant `%s`", new Random(seed)));
            default -> Provider.of(name);
        };
        provider = machine.provider(name, "", server).always(this::reply);

        Machine.Outcome outcome =
                machine.bridge("run --provider " + name + " --effort high -- exec -s " + Host.WRITING, "Do every step");

        assertThat(provider.refusals).isEmpty();
        assertDone(outcome);
        assertThat(outcome.err()).contains(provider.seen.size() + " requests");
        assertThat(faultsSeen).hasSize(faults(Move.say("")).size());
    }

    /** The adapter runs in this process, on a clock that moves on with each wait. */
    @ParameterizedTest
    @CsvSource({"deepseek, 1", "anthropic, 2", "gemini, 3", "openai, 4", "azure, 5", "plain, 7"})
    void itOutlastsOutagesOfUpToTwoMinutesAndNoAnswerIsPaidForTwice(String name, long seed) {
        random = new Random(seed);
        AtomicLong backAt = new AtomicLong();
        List<JsonNode> answered = new CopyOnWriteArrayList<>();
        provider = bridge.provider(name, "outage_seconds = 600\n").always(view -> {
            if (answered.size() % 4 == 2 && faultsSeen.add("outage" + answered.size())) {
                backAt.set(bridge.millis.get() + (answered.size() == 2 ? 120_000 : random.nextInt(120_000)));
            }
            if (bridge.millis.get() < backAt.get()) {
                Move.Raw hangUp = exchange -> {
                    throw new IOException("no answer");
                };
                return List.of(
                                hangUp,
                                Move.error(502, "Bad Gateway"),
                                Move.error(503, "away"),
                                Move.error(529, "Overloaded"))
                        .get(random.nextInt(4));
            }
            answered.add(provider.last());
            return goodReply(view);
        });
        machine.home.write(".config/codex-bridge/profiles/" + name + ".toml", provider.profile(name));
        machine.configure("server.listen = '127.0.0.1:"
                + URI.create(bridge.start(name).baseUrl()).getPort() + "'");
        machine.inProcess("profile export " + name).succeeded();
        Machine.Outcome outcome =
                machine.run("codex", "-p", "codex-bridge-" + name, "exec", "-s", Host.WRITING, "Do every step");
        assertDone(outcome);
        assertThat(outcome.err()).contains(name + " is not answering").doesNotContain("Reconnecting");
        assertThat(faultsSeen).hasSizeGreaterThanOrEqualTo(STEPS / 4);
        assertThat(answered).doesNotHaveDuplicates();
        assertThat(bridge.server.totals().usage().output()).isEqualTo(10L * answered.size());
    }

    private void assertDone(Machine.Outcome outcome) {
        assertThat(outcome.succeeded().out()).isEqualTo("All done.\n");
        assertThat(machine.home.read("project/log"))
                .isEqualTo(IntStream.rangeClosed(1, STEPS)
                        .filter(step -> step % 2 == 1)
                        .mapToObj(step -> step + "\n")
                        .collect(joining()));
        assertThat(machine.home.files("project/out"))
                .hasSize(STEPS / 2)
                .allMatch(file -> file.equals(
                        "project/out/step-" + machine.home.read(file).strip()));
    }

    /** The model knows only what it is sent, so a lost or doubled result shows in the files. */
    private Move.Say goodReply(View view) {
        int done = STEP.matcher(view.results + " " + view.said)
                .results()
                .mapToInt(step -> Integer.parseInt(step.group(1)))
                .max()
                .orElse(0);
        return view.asksForSummary()
                ? Move.say("Finished up to step-" + done)
                : done == STEPS ? Move.say("All done.") : Move.calls(callFor(done + 1));
    }

    private synchronized Move reply(View view) {
        Move.Say good = goodReply(view);
        Map<String, Move> faults = faults(good);
        String fault = List.copyOf(faults.keySet()).get(random.nextInt(faults.size()));
        boolean outgrown = fault.equals("overflow") || fault.equals("413");
        if (random.nextInt(10) < 4
                || recentFaults.size() >= 2
                || (outgrown && (view.asksForSummary() || view.results.isEmpty()))
                || !recentFaults.add(fault)) {
            recentFaults.clear();
            return good;
        }
        faultsSeen.add(fault);
        return faults.get(fault);
    }

    private Map<String, Move> faults(Move.Say good) {
        String whole = provider.render(good);
        return new TreeMap<>(Map.of(
                "silence",
                Move.onlyThinking(""),
                "thought",
                Move.onlyThinking("Hm."),
                "markup",
                Move.say("Running it.\n" + MARKUP),
                "cut",
                Move.stream(whole.substring(0, random.nextInt(whole.length()))),
                "500",
                Move.error(500, "gremlins"),
                "429",
                Move.status(429, "Busy", "Retry-After", "0"),
                "slip",
                Move.error(400, "tool_use_failed"),
                "unknown",
                Move.error(400, "Model reloaded."),
                "overflow",
                Move.error(400, "Input is too long for requested model."),
                "413",
                Move.status(413, "<h1>Request Entity Too Large</h1>")));
    }

    private Move.Call callFor(int step) {
        String command = "echo " + step + " >> log; echo step-$(tail -n 1 log)";
        String patch = "*** Begin Patch\n*** Add File: out/step-" + step + "\n+" + step + "\n*** End Patch";
        List<Move.Call> ways = step % 2 == 1
                ? List.of(
                        Move.shell(command),
                        new Move.Call(
                                "default.exec_command", Move.shell(command).arguments()),
                        new Move.Call(
                                "exec_command",
                                object("{login: 'false', yield_time_ms: '5000', workdir: null}")
                                        .put("input", command)
                                        .toString()),
                        new Move.Call(
                                "ExecCommand",
                                object("{}")
                                        .put("arguments", Move.shell(command).arguments())
                                        .toString()))
                : Stream.of(
                                patch,
                                patch.replaceAll("(?m)^(\\*.*)$", "$1 ***"),
                                "```\n" + patch + "\n```",
                                object("{}")
                                        .set(
                                                "command",
                                                list().add("apply_patch").add(patch))
                                        .toString(),
                                patch.replace("\n+", "\n"),
                                // Codex refuses this one, so the model does the step again.
                                "--- /dev/null\n+++ b/out/step-" + step + "\n@@ -0,0 +1 @@\n+" + step + "\n")
                        .map(input -> new Move.Call(
                                "apply_patch", object("{}").put("input", input).toString()))
                        .toList();
        return ways.get(random.nextInt(ways.size()));
    }
}
