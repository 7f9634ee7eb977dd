package codexbridge.e2e.destinations;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Editor;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A conversation goes on with its provider, model and effort, until the user names another provider. */
class RememberedConversationsIT {
    private static final String RECORDS = ".config/codex-bridge/conversations";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek", Provider.ON_PRO);
    private final Provider anthropic = machine.provider("anthropic");

    @BeforeEach
    void deepSeekIsTheDefault() {
        machine.configure("default_provider = 'deepseek'");
    }

    private String lastOfDeepSeek() {
        return deepseek.lastView().model + " "
                + deepseek.last().path("reasoning_effort").asText();
    }

    @Test
    void theModelAndEffortStayUntilOneIsNamedAndTheRecordHasNoText() {
        Machine.Outcome first = machine.bridge("deepseek/deepseek-flash --effort high exec", "Private words");
        machine.bridge("deepseek --continue exec Again").succeeded();
        assertThat(lastOfDeepSeek()).isEqualTo("deepseek-flash high");

        machine.bridge("--continue --effort low exec Again").succeeded();
        machine.bridge("exec Other").succeeded();
        machine.bridge(first.resumeCommand().replace("-- resume", "-- exec resume"), "Printed")
                .succeeded();
        assertThat(lastOfDeepSeek()).isEqualTo("deepseek-flash low");
        assertThat(deepseek.lastView().said.toString()).contains("Private words", "Printed");

        assertThat(machine.bridge("claude --continue exec Move").succeeded().err())
                .contains("it was with deepseek/deepseek-flash");
        assertThat(anthropic.last().has("output_config")).isFalse();
        assertThat(machine.home.files(RECORDS))
                .hasSize(2)
                .noneMatch(file -> machine.home.read(file).matches("(?s).*(Private|marker).*"));
    }

    @Test
    void anAddressIsRememberedAndAnotherHostIsNoLongerTheSameProvider() {
        Provider gateway = machine.provider("gateway", "", Provider.of("deepseek"));
        machine.bridge("deepseek --base-url " + gateway.url() + " exec Hello").succeeded();
        machine.bridge("--continue exec Again").succeeded();
        assertThat(gateway.seen).hasSize(2);
        assertThat(deepseek.seen).isEmpty();

        machine.bridge("claude exec Hello").succeeded();
        machine.home.write(
                ".config/codex-bridge/profiles/anthropic.toml",
                anthropic.profile("anthropic").replace("127.0.0.1", "localhost"));
        machine.bridge("--continue exec Again").refused("is with anthropic/claude-sonnet-5-5 at 127.0.0.1");
        assertThat(anthropic.seen).hasSize(1);
    }

    @Test
    void oneWithNoRecordGoesOnOnlyWithAModelOfTheDestinations() {
        String claudes = machine.bridge("claude/claude-opus-5 exec Hello").conversation();
        String flashs = machine.bridge("deepseek/deepseek-flash --effort high exec Hello")
                .conversation();
        machine.sh("rm -r ../" + RECORDS).succeeded();

        machine.bridge("exec resume " + claudes + " Again")
                .refused("claude-opus-5", "codex-bridge PROVIDER resume " + claudes);
        machine.bridge("exec resume " + flashs + " Again").succeeded();
        assertThat(lastOfDeepSeek()).isEqualTo("deepseek-flash high");

        String plain = machine.plainConversation();
        machine.bridge("exec resume --last Again").refused(plain);
        assertThat(machine.bridge("deepseek exec resume --last Again")
                        .succeeded()
                        .err())
                .contains("forking the conversation " + plain);
        assertThat(deepseek.seen).hasSize(3);
    }

    @Test
    void aWorktreesConversationAndANamedOneAreFound() {
        machine.commit();
        String older = machine.bridge("exec Older").conversation();
        machine.bridge("claude exec --worktree", "In the worktree").succeeded();
        machine.bridge("--continue exec Again").succeeded();
        assertThat(anthropic.lastView().said.toString()).contains("In the worktree", "Again");

        machine.configure("default_model = 'deepseek-flash'");
        machine.home.write(".codex/session_index.jsonl", json("{id: '" + older + "', thread_name: 'mine'}") + "\n");
        machine.bridge("exec resume mine Named").succeeded();
        assertThat(deepseek.lastView().model).isEqualTo("deepseek-v4-pro");
        assertThat(deepseek.lastView().said.toString()).contains("Older", "Named");
    }

    @Test
    void theLaunchsModelWritesTheSummaryOfAConversationThatHasMoved() {
        deepseek.then(Move.stream(sse(
                "{choices: [{delta: {content: 'Long.'}, finish_reason: 'stop'}], usage: {prompt_tokens: 300000, completion_tokens: 1}}",
                "[DONE]")));
        machine.bridge("exec Hello").succeeded();
        machine.bridge("claude/claude-haiku-4-5 --continue exec Again").succeeded();

        assertThat(anthropic.views.get(0).asksForSummary()).isTrue();
        assertThat(anthropic.views).map(view -> view.model).containsExactly("claude-haiku-4-5", "claude-haiku-4-5");
    }

    @Test
    void launchesSideBySideEachLeaveTheirRecord() {
        List<Machine.Running> launches = Stream.of("claude", "deepseek", "claude", "deepseek")
                .map(name -> machine.startBridge(name + " exec Hello"))
                .toList();
        assertThat(launches.stream()
                        .map(launch -> launch.finish().conversation())
                        .map(id -> parse(machine.home.read(RECORDS + "/" + id + ".json"))
                                .at("/providers/0")
                                .asText()))
                .containsExactly("anthropic", "deepseek", "anthropic", "deepseek");
    }

    @Test
    @Tag("slow")
    void thePickerRefusesAConversationOfAnotherProviderWithItsRecapAndTitle() {
        String id = machine.bridge("claude exec", "Private words").conversation();
        machine.trust("project");
        Screen screen = new Screen(machine, "sh").reaching(deepseek).reaching(anthropic);
        screen.enter("codex-bridge resume --include-non-interactive")
                .await("ago")
                .acceptUntilCodex()
                .await("› Private words");

        screen.enter("/recap")
                .pause(3)
                .enter("Typed later")
                .await("To move it")
                .pause(3)
                .enter("/quit")
                .await("work goes only to deepseek");
        assertThat(deepseek.seen).isEmpty();

        screen.enter("clear; codex-bridge run resume " + id)
                .await("› Private words")
                .awaitCodex()
                .ask("Once more");
        assertThat(anthropic.traffic.toString()).contains("Once more");
        assertThat(deepseek.seen).isEmpty();
    }

    @Test
    @Tag("slow")
    void thePickerGoesOnWithTheConversationsModelAndContinuePassesOverAScript() {
        machine.bridge("deepseek/deepseek-flash --effort high exec", "First words")
                .succeeded();
        machine.trust("project");
        Screen screen = new Screen(machine, "sh").reaching(deepseek);
        screen.enter("codex-bridge resume --include-non-interactive")
                .await("ago")
                .acceptUntilCodex()
                .await("› First words");
        screen.ask("Picked", "goes on with deepseek/deepseek-flash")
                .enter("/quit")
                .await("to resume");
        assertThat(deepseek.views).allMatch(view -> view.model.equals("deepseek-flash"));
        assertThat(deepseek.seen)
                .filteredOn(seen -> !seen.body().has("response_format"))
                .allMatch(seen -> seen.body().path("reasoning_effort").asText().equals("high"));

        machine.bridge("claude exec", "A script").succeeded();
        screen.enter("clear; codex-bridge --continue")
                .await("› Picked")
                .awaitCodex()
                .enter("/quit")
                .await("passing over a newer conversation");
    }

    @Test
    void anEditorGoesOnWithAConversationOnlyWhereItWas() throws IOException {
        String claudes = machine.bridge("claude exec", "Private words").conversation();
        String flashs = machine.bridge("deepseek/deepseek-flash --effort high exec Hello")
                .conversation();
        Editor editor = new Editor(machine, "run app-server");

        assertThat(editor.turn(editor.open("thread/resume", claudes))
                        .at("/error/message")
                        .asText())
                .contains("codex-bridge run resume " + claudes);
        assertThat(editor.turn(editor.open("thread/fork", claudes))
                        .at("/error/message")
                        .asText())
                .contains("is with anthropic");
        editor.turn(editor.open("thread/resume", flashs));
        assertThat(lastOfDeepSeek()).isEqualTo("deepseek-flash high");
        assertThat(deepseek.seen).hasSize(2);
        editor.close();

        editor = new Editor(machine, "deepseek claude app-server");
        editor.turn(editor.open("thread/resume", claudes));
        assertThat(anthropic.seen).hasSize(2);
        assertThat(deepseek.seen).hasSize(2);
        editor.close();
    }
}
