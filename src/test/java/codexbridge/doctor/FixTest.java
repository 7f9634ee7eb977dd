package codexbridge.doctor;

import static codexbridge.testing.Vocabulary.json;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.ProfileEditor;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.terminal.ProgressLines;
import codexbridge.testing.Bridge;
import codexbridge.testing.ErrorShape;
import codexbridge.testing.GoodModel;
import codexbridge.testing.Move;
import codexbridge.testing.PickyDialect;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code doctor --fix} saves what helped, and nothing else. */
class FixTest {
    private static final String FILE = "profiles/custom.toml";

    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Provider provider;

    private Report examine(boolean fix, Check... checks) {

        return new Doctor(
                        Doctor.Adapters.of(bridge.home()),
                        bridge.environment,
                        new ProgressLines(new PrintStream(OutputStream.nullOutputStream()), false, false))
                .examine(
                        () -> bridge.providers("", "custom"),
                        Set.of(checks),
                        fix ? bridge.home().profiles() : null);
    }

    private static Verdict verdictOf(Report report, String id) {
        return report.results().stream()
                .filter(result -> result.id().equals(id))
                .findFirst()
                .orElseThrow()
                .verdict();
    }

    private JsonNode saved() {
        return new TomlFile(FILE, TextFile.plain(bridge.folder.read(FILE)))
                .tree()
                .at("/models/m");
    }

    @Test
    void plainDoctorWarnsOfWhatItLearntAndWritesNothing() {
        provider = bridge.provider(
                        "custom",
                        "",
                        new Provider(
                                new PickyDialect(ErrorShape.PYDANTIC, Set.of(PickyDialect.Whim.NO_STREAM_OPTIONS))))
                .always(GoodModel::reply);

        Report report = examine(false, Check.TEXT, Check.TOOL_CALL, Check.TOOL_LOOP);

        assertThat(verdictOf(report, "learned").status()).isEqualTo(Verdict.Status.WARN);
        assertThat(verdictOf(report, "learned").detail()).contains("doctor --fix", "drop = [\"stream_options\"]");
        assertThat(report.failed()).isFalse();
        assertThat(provider.refusals).hasSize(1);
        assertThat(saved().isMissingNode()).isTrue();
    }

    @Test
    void whatLosesSomethingIsNeverSaved() {
        PickyDialect picky = new PickyDialect(
                ErrorShape.OPENAI,
                Set.of(
                        PickyDialect.Whim.NO_STREAM_OPTIONS,
                        PickyDialect.Whim.FEW_EFFORTS,
                        PickyDialect.Whim.NO_FORMAT));
        bridge.provider("custom", "", new Provider(picky)).always(GoodModel::reply);
        Report report = examine(true, Check.STRUCTURED_OUTPUT, Check.REASONING_REPLAY);
        assertThat(report.failed()).isFalse();
        assertThat(verdictOf(report, "reasoning-replay").detail()).contains("refused effort high");
        assertThat(saved()).isEqualTo(json("{drop: ['stream_options']}"));
    }

    @Test
    void aStreamThatLosesCallsBecomesWholeAnswers() {
        provider = bridge.provider("custom", "# Mine.\n")
                .always(view -> view.streamed && !view.tools.isEmpty() ? Move.say("") : GoodModel.reply(view));
        String before = bridge.folder.read(FILE);

        Report report = examine(true, Check.TOOL_CALL, Check.TOOL_LOOP);

        assertThat(report.failed()).isFalse();
        assertThat(verdictOf(report, "learned").detail()).contains("custom.toml", "stream = false");
        assertThat(bridge.folder.read(FILE)).isEqualTo(before + "\n[models.m]\nstream = false\n");
        assertThat(examine(false, Check.TOOL_CALL).results())
                .noneMatch(result -> result.failed() || result.id().equals("learned"));
    }

    @Test
    void ofAVagueRefusalsRemediesOnlyTheNeededAreKept() {
        provider = bridge.provider("custom");
        provider.always(
                view -> provider.last().has("stream_options") || provider.last().has("parallel_tool_calls")
                        ? Move.error(400, "Bad input")
                        : GoodModel.reply(view));

        assertThat(examine(true, Check.PARALLEL_TOOL_CALLS).failed()).isFalse();
        assertThat(saved()).isEqualTo(json("{drop: ['stream_options', 'parallel_tool_calls']}"));
    }

    @Test
    void aSchemaThatIsIgnoredGoesInThePrompt() {
        bridge.provider("custom")
                .always(view ->
                        view.system.contains("JSON Schema") ? GoodModel.reply(view) : Move.say("Here you are."));

        assertThat(examine(true, Check.STRUCTURED_OUTPUT).failed()).isFalse();
        assertThat(saved()).isEqualTo(json("{chat: {json_schema: 'json_object'}}"));
    }

    @ParameterizedTest
    @CsvSource({"2, false", "3, false", "99, true"})
    void neitherLuckNorAHopelessModelWritesAnything(int slips, boolean fails) {
        provider = bridge.provider("custom");
        provider.always(view -> provider.seen.size() <= slips ? Move.say("No.") : GoodModel.reply(view));

        assertThat(examine(true, Check.TEXT).failed()).isEqualTo(fails);
        assertThat(saved().isMissingNode()).isTrue();
    }

    @Test
    void aSettingOfTheUsersIsNotUndone() {
        bridge.provider("custom", "stream = true").always(view -> view.streamed ? Move.say("") : GoodModel.reply(view));

        assertThat(examine(true, Check.TEXT_STREAM).failed()).isTrue();
        assertThat(saved().isMissingNode()).isTrue();
    }

    @Test
    void aNewProfileExtendsTheBuiltInAndPinsNoModel() {
        provider = bridge.provider("custom").always(view -> view.streamed ? Move.say("") : GoodModel.reply(view));
        bridge.folder.resolve(FILE).toFile().delete();
        bridge.environment.putAll(Map.of("TARGET_URL", provider.url(), "MODEL", "m"));

        examine(true, Check.TEXT_STREAM);
        bridge.environment.remove("MODEL");

        assertThat(bridge.folder.read(FILE)).startsWith("extends = \"custom\"\n");
        assertThat(bridge.home().profiles().load("custom").modelIds()).isEmpty();
        assertThat(bridge.home().profiles().load("custom").model("m").streams()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "401, Bad key, true",
        "402, Insufficient Balance, false",
        "429, insufficient_quota, true",
        "400, API key not valid., false"
    })
    void aRefusedAccountIsSaidOnceAndEndsTheRun(int status, String message, boolean fix) {
        provider = bridge.provider("custom").always(view -> Move.error(status, message));

        List<Result> results =
                examine(fix, Check.TEXT, Check.TOOL_CALL, Check.TIMEOUT).results();

        assertThat(results)
                .map(Result::status)
                .containsExactly("pass", "pass", "fail", "skip", "skip", "skip", "skip", "skip", "skip");
        assertThat(results)
                .filteredOn(result -> result.verdict().detail().contains(message))
                .map(Result::id)
                .containsExactly("key");
        assertThat(provider.seen).hasSize(1);
    }

    @Test
    void soIsABalanceThatRunsOutOnTheWay() {
        bridge.provider("custom").then(Move.say("ok")).always(view -> Move.error(402, "Insufficient Balance"));

        assertThat(examine(true, Check.TEXT, Check.TOOL_CALL, Check.TOOL_LOOP).results())
                .filteredOn(Result::failed)
                .hasSize(1);
    }

    @Test
    void aKeyThatMayNotListIsStillGood() {
        bridge.provider("custom").always(GoodModel::reply).routes.put("/models", Move.error(403, "Missing scopes"));

        assertThat(examine(false, Check.TEXT).failed()).isFalse();
    }

    @Test
    void aListThatAnotherCommandHasAddedToMeanwhileKeepsThat() {
        bridge.provider("custom", "[models.m]\ndrop = [\n  'seed', # Mine.\n]\n");
        new ProfileEditor(bridge.home().profiles()).amend("custom", json("{models: {m: {drop: ['a']}}}"));
        new ProfileEditor(bridge.home().profiles()).amend("custom", json("{models: {m: {drop: ['b', 'seed']}}}"));
        assertThat(bridge.folder.read(FILE)).endsWith("drop = [\n  'seed', # Mine.\n  \"a\",\n  \"b\",\n]\n");
    }
}
