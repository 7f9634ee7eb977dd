package codexbridge.doctor;

import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.sse;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.adapter.AdapterFactory;
import codexbridge.config.Profiles;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.terminal.ProgressLines;
import codexbridge.testing.Bridge;
import codexbridge.testing.GoodModel;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each check can fail, and then names the fix. */
class BrokenProvidersTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider provider = bridge.provider("custom").always(GoodModel::reply);

    /** Changes the settings of the profile that an adapter is started with. */
    private UnaryOperator<ObjectNode> misconfiguration;

    private Verdict verdictOf(String id, String name) {
        Doctor.Adapters misconfigured = (providers, token) -> {
            Profile profile = providers.activeProfiles().get(0);
            Routing used = !profile.name().equals("injected")
                    ? providers
                    : Routing.of(Profiles.staged(
                            profile.name(), misconfiguration.apply(object("{}").put("base_url", profile.baseUrl()))));
            return AdapterFactory.bare(used, null, token, new Upstream(Map.of()));
        };
        ProgressLines nowhere = new ProgressLines(new PrintStream(OutputStream.nullOutputStream()), false, false);
        Set<Check> checks = Check.ids().contains(id) ? Set.of(Check.byId(id)) : Set.of();
        return new Doctor(
                        misconfiguration == null ? Doctor.Adapters.of(bridge.home()) : misconfigured,
                        bridge.environment,
                        nowhere)
                .examine(() -> bridge.providers("", name), checks, null).results().stream()
                        .filter(result -> result.id().equals(id))
                        .findFirst()
                        .orElseThrow()
                        .verdict();
    }

    @Test
    void aPatchIsJudgedAsALaunchWouldGetIt() {
        provider.always(view -> {
            Move.Say good = (Move.Say) GoodModel.reply(view);
            if (good.calls().isEmpty()) {
                return good;
            }
            String patch = parse(good.calls().get(0).arguments()).path("input").asText();
            return Move.calls(new Move.Call(
                    "apply_patch",
                    object("{}").put("input", "```\n" + patch + "\n```").toString()));
        });
        assertThat(verdictOf("apply-patch", "custom").status()).isEqualTo(Verdict.Status.PASS);

        bridge.folder.write("config.toml", "server.tool_types = ['function']");
        Verdict filtered = verdictOf("apply-patch", "custom");
        assertThat(filtered.status()).isEqualTo(Verdict.Status.FAIL);
        assertThat(filtered.detail()).contains("tool_types", "\"custom\"");
    }

    private static Arguments failure(String id, String advice, Function<View, Move> provider) {
        return Arguments.of(id, Verdict.Status.FAIL, advice, provider);
    }

    private static Arguments warning(String id, String words, Function<View, Move> provider) {
        return Arguments.of(id, Verdict.Status.WARN, words, provider);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                failure("key", "Fix: set a valid key", view -> Move.error(401, "Bad key " + Provider.KEY)),
                failure("text", "correct --base-url", view -> Move.error(404, "Not Found")),
                failure("text", "correct --base-url", view -> Move.status(200, "<html>Welcome</html>")),
                failure("text", "retired: pass --model", view -> Move.error(404, "The model `m` does not exist")),
                failure("key", "add credit", view -> Move.error(402, "Insufficient Balance")),
                failure("text", "drop = [\"stream_options\"]", view -> Move.error(422, "extra field stream_options")),
                failure("text", "lacks the word", view -> Move.say("A canned answer.")),
                failure(
                        "text-stream",
                        "--no-upstream-stream",
                        view -> Move.stream(sse("{choices: [{delta: {content: 'cut'}}]}"))),
                failure("tool-call", "tool parser", view -> Move.say("<tool_call>record</tool_call>")),
                failure(
                        "tool-call",
                        "loses calls that its whole answers have. Fix: try --no-upstream-stream",
                        view -> view.streamed ? Move.say("") : GoodModel.reply(view)),
                failure("tool-call", "not those asked for", view -> Move.calling("record", "{value: 'other'}")),
                failure(
                        "parallel-tool-calls",
                        "--no-upstream-stream",
                        view -> Move.calls(new Move.Call("record", "{\"value\":\"a\"}{\"value\":\"b\"}"))),
                warning(
                        "parallel-tool-calls",
                        "one call at a time",
                        view -> Move.calls(GoodModel.reply(view).calls().get(0))),
                failure(
                        "tool-loop",
                        "chat template",
                        view -> view.endsInResult ? Move.say("I see no result.") : GoodModel.reply(view)),
                failure(
                        "invalid-arguments",
                        "call_ids = \"nine\"",
                        view -> Move.error(400, "Tool call id must have a length of 9")),
                failure("invalid-arguments", "said nothing", view -> Move.say("")),
                failure("continuation", "context window may be too small", view -> Move.say("ok")),
                failure("apply-patch", "--model", view -> Move.calling("apply_patch", "{input: '--- a/note.txt'}")),
                warning(
                        "reasoning-replay",
                        "no thinking",
                        view -> new Move.Say(
                                "",
                                GoodModel.reply(view).text(),
                                GoodModel.reply(view).calls())),
                failure("structured-output", "json_schema = \"json_object\"", view -> Move.say("```json\n{}\n```")),
                failure(
                        "prompt-cache",
                        "larger window",
                        view -> Move.error(400, "the request exceeds the available context size")),
                warning("prompt-cache", "no cache hit", view -> Move.stream(choices("{delta: {content: 'ok'}}"))),
                warning("model", "no model list", GoodModel::reply));
    }

    @ParameterizedTest(name = "{0}: {2}")
    @MethodSource("faults")
    void aBrokenProviderIsFoundOut(String id, Verdict.Status status, String words, Function<View, Move> behaviour) {
        provider.always(behaviour);
        Verdict verdict = verdictOf(id, "custom");
        assertThat(verdict.detail()).contains(words);
        assertThat(verdict.status()).isEqualTo(status);
    }

    @Test
    void aSchemaThatIsInThePromptAlreadyIsNotAdvisedToGoThere() {
        bridge.provider("deepseek").always(view -> Move.say("{}"));
        assertThat(verdictOf("structured-output", "deepseek").detail()).endsWith(Advice.OTHER_MODEL);
    }

    @Test
    void anUnlistedModelIsAWarning() {
        provider.pages.put("/models", "{data: [{id: 'm2'}]}");
        assertThat(verdictOf("model", "custom"))
                .isEqualTo(new Verdict(
                        Verdict.Status.WARN,
                        "m is not on the provider's list; if it is retired, pass --model. Did you mean \"m2\"?"));
    }

    @Test
    void aRelayThatSendsDeltasOutsideAnItemPassesSinceCodexGetsThemInOne() {
        Provider relay = bridge.provider("openai");
        relay.always(view -> Move.stream(
                relay.render(GoodModel.reply(view)).replace("response.output_item.added", "response.other")));
        assertThat(verdictOf("text-stream", "openai").status()).isEqualTo(Verdict.Status.PASS);
    }

    @Test
    void upstreamErrorsFailsWhenARefusalComesAsAFault() {
        // Without the output limit, the simulator's own rules let the bad request through to the script.
        bridge.provider("custom", "chat.drop = ['max_tokens']").always(view -> Move.error(500, "Internal"));
        assertThat(verdictOf("upstream-errors", "custom").detail()).contains("came back as a fault", "--base-url");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "missing-key | {key_optional: true} | a request went out without a key",
                "timeout | {timeout_seconds: 600} | timeout_seconds",
                "upstream-errors | {base_url: ''} | an injected 500 arrived as 401"
            })
    void aBrokenAdapterSettingFailsAnInjectedCheck(String id, String setting, String words) {
        misconfiguration = settings -> settings.setAll(object(setting));
        Verdict verdict = verdictOf(id, "custom");
        assertThat(verdict.detail()).contains(words);
        assertThat(verdict.status()).isEqualTo(Verdict.Status.FAIL);
    }
}
