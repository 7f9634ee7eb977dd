package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.ChatGpt;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.ResponsesDialect;
import codexbridge.testing.Screen;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** GPT through a launch is plain Codex's GPT, a spare takes over from it, and the conversation can go back. */
class ChatGptIT {
    private static final Pattern VARYING =
            Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|(native|call_)\\d+|Wall time:? [\\d.]+");

    @RegisterExtension
    final Machine machine = new Machine();

    private Provider chatgpt;

    @BeforeEach
    void logIn() throws Exception {
        chatgpt = ChatGpt.loggedIn(machine);
    }

    /** The requests of the user's thread since the last call, less ids and times. */
    private List<JsonNode> takeRequests() {
        List<JsonNode> requests = chatgpt.seen.stream()
                .filter(seen -> !seen.body().toString().contains("thread_title"))
                .map(seen -> {
                    ObjectNode body = (ObjectNode)
                            parse(VARYING.matcher(seen.body().toString()).replaceAll("0"));
                    body.remove("client_metadata");
                    body.findParents("create_time").forEach(item -> ((ObjectNode) item).remove("create_time"));
                    return (JsonNode) body;
                })
                .toList();
        chatgpt.seen.clear();
        return requests;
    }

    private static void assertSame(List<JsonNode> ours, List<JsonNode> plain) {
        assertThat(plain).hasSize(2);
        assertThat(plain.get(1).toString())
                .contains("hello", "\"service_tier\":\"priority\"", "\"verbosity\":\"high\"");
        assertThat(ours.stream().flatMap(body -> body.toPrettyString().lines()))
                .containsExactlyElementsOf(plain.stream()
                        .flatMap(body -> body.toPrettyString().lines())
                        .toList());
    }

    private void prepareTask() {
        machine.home.write(
                ".codex/config.toml",
                "service_tier = 'fast'\nmodel_verbosity = 'high'\n" + machine.home.read(".codex/config.toml"));
        chatgpt.always(view -> view.results.isEmpty() && view.prompt().equals("Read it")
                ? ChatGpt.running("cat greeting.txt")
                : Move.say("It greets."));
    }

    @Test
    void inExecOpenAiGetsWhatPlainCodexSends() {
        prepareTask();
        machine.run("codex", "exec", "Read it").succeeded();
        Provider.Seen plainFirst = chatgpt.seen.get(0);
        List<JsonNode> plain = takeRequests();
        machine.bridge("chatgpt exec", "Read it").succeeded();
        Provider.Seen ourFirst = chatgpt.seen.get(0);
        assertSame(takeRequests(), plain);
        for (String header : List.of(
                "authorization",
                "chatgpt-account-id",
                "originator",
                "user-agent",
                "version",
                "x-codex-beta-features")) {
            assertThat(ourFirst.header(header)).as(header).isEqualTo(plainFirst.header(header));
        }
    }

    @Test
    @Tag("slow")
    void onScreenOpenAiGetsWhatPlainCodexSends() {
        prepareTask();
        machine.trust("project");
        Screen screen = new Screen(machine, "bash --norc").reaching(chatgpt);
        screen.enter("codex --no-daemon")
                .awaitCodex()
                .ask("Read it", "It greets.")
                .enter("/quit")
                .await("codex resume");
        List<JsonNode> plain = takeRequests();
        screen.enter("clear; codex-bridge chatgpt").awaitCodex().ask("Read it", "It greets.");
        assertSame(takeRequests(), plain);
    }

    /** The plan is spent after one step, and renewed while DeepSeek makes its second. */
    private Provider spendThePlanInMidTask() {
        Provider deepseek = machine.provider("deepseek");
        deepseek.always(view -> view.results.isEmpty()
                ? Move.say("A title")
                : Move.calls(Move.shell("echo spare-" + view.results.size())));
        chatgpt.always(view -> !view.said.contains("Do the task")
                ? Move.say("A title")
                : switch (view.results.size()) {
                    case 0 -> ChatGpt.running("echo first");
                    case 1 -> ChatGpt.spent(1);
                    default -> Move.say(view.prompt().equals("And now?") ? "Plain again." : "GPT has finished.");
                });
        deepseek.then(Move.calls(Move.shell("sleep 2; echo spare-1")));
        return deepseek;
    }

    private void assertWholeHistoryInPlainCodex(Provider deepseek) {
        JsonNode last = chatgpt.seen.stream()
                .map(Provider.Seen::body)
                .filter(body ->
                        body.toString().contains("And now?") && !body.toString().contains("thread_title"))
                .findFirst()
                .orElseThrow();
        assertThat(last.toString())
                .contains("Do the task", "first", "spare-1", "GPT has finished.")
                .doesNotContain("codex-bridge.1.", "takes over", "is back");
        assertThat(last.toString().split("<environment_context>", -1)).hasSize(2);
        assertThat(chatgpt.refusals).isEmpty();
        assertThat(deepseek.refusals).isEmpty();
        assertThat(deepseek.traffic.toString()).doesNotContain("gAAAA", ResponsesDialect.LOGIN);
    }

    @Test
    void aTaskOutlastsASpentPlanAndGoesBackToPlainCodex() {
        Provider deepseek = spendThePlanInMidTask();
        Machine.Outcome task = machine.bridge("chatgpt --fallback deepseek --budget 5 exec", "Do the task")
                .succeeded();
        assertThat(task.out()).isEqualTo("GPT has finished.\n");
        assertThat(task.err())
                .containsSubsequence(
                        "The usage limit has been reached",
                        "takes over.",
                        "is back.",
                        "of $5.00",
                        "codex-bridge handoff " + task.conversation());

        machine.home.write(
                ".codex/config.toml",
                machine.home.read(".codex/config.toml").replaceFirst("sandbox_mode.*", "")
                        + "sandbox_mode = 'danger-full-access'\n");
        String config = machine.home.read(".codex/config.toml");
        String original = machine.home.files(".codex/sessions").get(0);
        String saved = machine.home.read(original);
        int asked = chatgpt.seen.size();
        Machine.Outcome handoff = machine.bridge("handoff").succeeded();
        String id = handoff.out().strip();
        assertThat(handoff.err()).contains("codex resume " + id);
        assertThat(chatgpt.seen).hasSize(asked);
        assertThat(machine.home.read(".codex/config.toml")).isEqualTo(config);
        assertThat(machine.home.read(original)).isEqualTo(saved);

        Machine.Outcome resumed =
                machine.run("codex", "exec", "resume", id, "And now?").succeeded();
        assertThat(resumed.out()).isEqualTo("Plain again.\n");
        assertThat(resumed.err()).contains("provider: openai", "sandbox: danger-full-access");
        assertWholeHistoryInPlainCodex(deepseek);
        machine.bridge("handoff " + id).refused("plain Codex's already");
    }

    @Test
    @Tag("slow")
    void theSameOnScreen() {
        Provider deepseek = spendThePlanInMidTask();
        machine.trust("project");
        Screen screen = new Screen(machine, "bash --norc").reaching(chatgpt).reaching(deepseek);
        screen.enter("codex-bridge chatgpt --fallback deepseek --budget 5")
                .awaitCodex()
                .ask("Do the task", "GPT has finished.");
        assertThat(screen.text().replaceAll("\\s+", " ")).containsSubsequence("takes over.", "is back.");
        screen.enter("/quit").await("codex-bridge handoff");
        screen.enter("clear; codex --no-daemon resume $(codex-bridge handoff)")
                .awaitCodex()
                .ask("And now?", "Plain again.");
        assertWholeHistoryInPlainCodex(deepseek);
    }

    @Test
    void withNoSpareCodexSaysWhenThePlanIsRenewed() {
        chatgpt.always(view -> ChatGpt.spent(7_200));
        Machine.Outcome outcome = machine.bridge("chatgpt exec", "Hello");
        assertThat(outcome.status()).isOne();
        assertThat(outcome.err()).contains("hit your usage limit").containsIgnoringCase("try again at");
        assertThat(chatgpt.seen).hasSize(1);
    }

    @Test
    void aMisspeltEffortInCodexsConfigStopsALaunchOfGptAlone() {
        machine.home.write(
                ".codex/config.toml", "model_reasoning_effort = 'High'\n" + machine.home.read(".codex/config.toml"));

        machine.bridge("chatgpt exec", "Hello").refused("in Codex's config.toml must be one of");
        assertThat(chatgpt.seen).isEmpty();
        machine.bridge("demo exec", "Hello").succeeded();
    }

    @Test
    void aSubAgentOnAnotherProviderCanReadItsTask() {
        Provider deepseek = machine.provider("deepseek");
        chatgpt.always(view -> switch (view.results.size()) {
            case 0 ->
                Move.calling(
                        "exec",
                        "{input: 'const agent = await tools.multi_agent_v1__spawn_agent({message: \"Count the lines\", model: \"deepseek/deepseek-flash\"}); text(await tools.multi_agent_v1__wait_agent({targets: [agent.agent_id]}))'}");
            default -> Move.say(view.lastResult());
        });
        deepseek.always(view -> Move.say("There is one line."));
        assertThat(machine.bridge("chatgpt deepseek exec", "Delegate")
                        .succeeded()
                        .out())
                .contains("There is one line.");
        assertThat(deepseek.lastView().prompt()).contains("Count the lines");
        assertThat(deepseek.lastView().tools).contains("apply_patch", "exec_command");
    }

    @Test
    @Tag("slow")
    void aCompactedForkIsHandedOffWithItsSummaryAndWhatFollows() {
        Provider deepseek = machine.provider("deepseek")
                .then(
                        Move.say("First answer."),
                        Move.error(400, "Input is too long for requested model."),
                        Move.say("The summary."),
                        Move.say("Second answer."),
                        Move.say("Third answer."));
        machine.bridge("deepseek exec", "One").succeeded();
        String id = machine.bridge("exec --continue", "Two").conversation();
        machine.bridge("exec fork " + id, "Three").succeeded();
        assertThat(deepseek.seen).hasSize(5);
        machine.run(
                        "codex",
                        "exec",
                        "resume",
                        machine.bridge("handoff").succeeded().out().strip(),
                        "Four")
                .succeeded();
        assertThat(chatgpt.last().toString())
                .containsSubsequence("One", "The summary.", "Second answer.", "Three", "Third answer.", "Four")
                .doesNotContain("First answer.");
    }

    @Test
    void aConversationOfATiedFolderIsNotHandedOff() {
        machine.provider("deepseek");
        machine.inProcess("handoff").refused("no conversation has been held");
        machine.inProcess("use deepseek --here --only").succeeded();
        machine.bridge("exec", "One").succeeded();
        machine.inProcess("handoff").refused("nothing of it goes to plain Codex");
    }
}
