package codexbridge.responses;

import static codexbridge.testing.Vocabulary.assistant;
import static codexbridge.testing.Vocabulary.choices;
import static codexbridge.testing.Vocabulary.developer;
import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.list;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.requestWith;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.json.Json;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.responses.store.ResponseStore;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Bridge;
import codexbridge.testing.Frames;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoredResponsesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private static ObjectNode reference(String id) {
        return object("{type: 'item_reference'}").put("id", id);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "deepseek | {type: 'item_reference'}",
                "anthropic | {}",
                "gemini | {type: null}",
                "openai | {type: 'item_reference'}"
            })
    void referencesGiveTheProviderWhatWholeItemsWould(String name, String form) {
        Provider provider = bridge.provider(name, "thinking = 'enabled'")
                .then(new Move.Say("Hm.", "So.", List.of(new Move.Call("f", "{}"))));
        Api api = bridge.start(name);
        Answer first = api.post(request());
        ObjectNode whole = first.replayedAfter(request());
        ObjectNode referring = whole.deepCopy();
        for (int i = 1; i <= first.response().get("output").size(); i++) {
            referring
                    .withArrayProperty("input")
                    .set(i, object(form).<ObjectNode>set("id", whole.at("/input/" + i + "/id")));
        }

        assertThat(api.post(referring).text()).isEqualTo("ok");
        api.post(whole);

        assertThat(provider.seen.get(1).body()).isEqualTo(provider.last());
        assertThat(provider.lastView().results).containsExactly("done");
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "openai"})
    void anotherKeyCanNeitherReferNorRetrieveNorDelete(String name) {
        Provider provider = bridge.provider(name);
        bridge.folder.write("config.toml", "server.keys = ['first-key', 'second-key']");
        Api api = bridge.start(name);
        Api owner = api.with("authorization", "Bearer first-key");
        Api other = api.with("authorization", "Bearer second-key");
        Answer made = owner.post(request());
        String item = made.items("message").get(0).get("id").asText();
        String path = "/v1/responses/" + made.at("/id");

        Answer refused = other.post(request(reference(item), user("more")));

        assertThat(refused.status()).isEqualTo(400);
        assertThat(refused.at("/error/message")).contains(item, "store: false");
        assertThat(provider.seen).hasSize(1);
        assertThat(List.of(other.get(path).status(), other.delete(path).status()))
                .containsOnly(404);
        assertThat(owner.get(path).response()).isEqualTo(made.response());
    }

    @Test
    void whatIsDeletedOrWasNeverStoredIsGone() {
        bridge.provider("deepseek");
        Api api = bridge.start("deepseek");
        Answer deleted = api.post(request());
        assertThat(api.get("/v1/responses/" + deleted.at("/id") + "?stream=true")
                        .status())
                .isEqualTo(400);
        assertThat(api.delete("/v1/responses/" + deleted.at("/id")).at("/deleted"))
                .isEqualTo("true");

        for (Answer gone : List.of(deleted, api.post(requestWith("{store: false}")))) {
            assertThat(api.get("/v1/responses/" + gone.at("/id")).at("/error/code"))
                    .isEqualTo("response_not_found");
            assertThat(api.post(request(reference(gone.at("/output/0/id")))).at("/error/code"))
                    .isEqualTo("item_not_found");
            assertThat(api.post(request().put("previous_response_id", gone.at("/id")))
                            .status())
                    .isEqualTo(400);
        }
    }

    @Test
    void anUnknownReferenceIsRefusedUnlessARelayedProviderMayKnowIt() {
        bridge.provider("deepseek");
        Provider relayed = bridge.provider("openai");
        ObjectNode request = request(reference("msg_theirs"), user("more"));
        assertThat(bridge.start("deepseek").post(request).at("/error/code")).isEqualTo("item_not_found");
        bridge.start("openai").post(request);
        assertThat(relayed.last().at("/input/0")).isEqualTo(reference("msg_theirs"));
    }

    @Test
    void itemsOutliveTheBulkOfTheirRequestsAndOnlyIdleOnesAreEvicted() {
        ResponseStore store = new ResponseStore(30_000, 30_000);
        Function<JsonNode, Request> of = body -> Request.of(body, new Caller("", Map.of(), false));
        store.remember(of.apply(request()), json("{id: 'r', output: [{id: 'msg_cb0idle', type: 'message'}]}"));
        ObjectNode history = request(user("x".repeat(20_000)));
        for (int turn = 0; turn < 50; turn++) {
            assertThat(each(store.complete(of.apply(history)).inputJson(), "/type"))
                    .hasSize(turn + 1)
                    .doesNotContain("item_reference");
            store.remember(
                    of.apply(history), json("{id: 'r', output: [{id: 'msg_cb0" + turn + "', type: 'message'}]}"));
            history.withArrayProperty("input").add(reference("msg_cb0" + turn));
        }
        IntStream.range(0, 25)
                .forEach(i -> store.remember(of.apply(request()), json("{id: 'r', output: [{id: 'other" + i + "'}]}")));
        assertThatThrownBy(() -> store.complete(of.apply(request(reference("msg_cb0idle")))))
                .hasMessageContaining("not found");
    }

    @Test
    void anIdThatAProviderUsedTwiceNamesNeitherItem() {
        ResponseStore store = new ResponseStore(30_000, 30_000);
        Request referring = Request.of(request(reference("msg_1")), new Caller("", Map.of(), false));
        store.remember(referring, json("{id: 'r', output: [{id: 'msg_1', content: 'one'}]}"));
        assertThat(each(store.complete(referring).inputJson(), "/content")).containsExactly("one");
        store.remember(referring, json("{id: 'r', output: [{id: 'msg_1', content: 'two'}]}"));
        assertThatThrownBy(() -> store.complete(referring)).hasMessageContaining("not found");
    }

    @ParameterizedTest
    @CsvSource({"false, error", "true, response.completed"})
    void anUnstoredResponseBelongsToItsSocket(boolean stored, String ending) {
        bridge.provider("deepseek");
        Api api = bridge.start("deepseek");
        try (Frames first = new Frames(api);
                Frames second = new Frames(api)) {
            ObjectNode next = request()
                    .set(
                            "previous_response_id",
                            first.create(request().put("store", stored)).end().at("/response/id"));
            assertThat(second.create(next).end().get("type").asText()).isEqualTo(ending);
            assertThat(api.post(next).status()).isEqualTo(stored ? 200 : 400);
            assertThat(first.create(next).end().get("type").asText()).isEqualTo("response.completed");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepseek", "anthropic", "gemini"})
    void aCompactedConversationIsTheClientsMessagesAndASummary(String name) {
        Provider provider = bridge.provider(name).then(Move.say("It is blue."), Move.say("The colour was blue."));
        Api api = bridge.start(name);
        Answer first = api.post(request(developer("Rules."), user("Colour?")));

        Answer compacted =
                api.post("/v1/responses/compact", object("{model: 'm'}").put("previous_response_id", first.at("/id")));

        assertThat(provider.last().toString()).contains("It is blue.");
        assertThat(compacted.at("/object")).isEqualTo("response.compaction");
        assertThat(compacted.usage().get(0)).isPositive();
        assertThat(each(compacted.response().get("output"), "/type"))
                .containsExactly("message", "message", "compaction");
        api.post(request().set("input", compacted.response().get("output")));
        assertThat(provider.last().toString())
                .contains("Rules.", "Colour?", "The colour was blue.")
                .doesNotContain("It is blue.");
    }

    @Test
    void aRelayedProviderWritesItsOwnSummaryAndOneThatOnlyAnswersFails() {
        String summary = "{type: 'compaction', encrypted_content: 'gAAAAopenai'}";
        String compacted = "{id: 'resp_1', status: 'completed', output: [" + summary + "]}";
        Provider openai = bridge.provider("openai")
                .then(
                        Move.status(200, json(compacted).toString()),
                        Move.status(
                                200,
                                json("{id: 'resp_2', status: 'completed', output: [{type: 'message', role: 'assistant', content: [{type: 'output_text', text: 'What would you like?'}]}]}")
                                        .toString()));
        Api api = bridge.start("openai");
        ObjectNode conversation = object("{model: 'gpt-6-luna', input: 'Colour?'}");

        JsonNode output =
                api.post("/v1/responses/compact", conversation).response().get("output");

        assertThat(each(openai.last().get("input"), "/type")).endsWith("compaction_trigger");
        assertThat(output.at("/0/content/0/text").asText()).isEqualTo("Colour?");
        assertThat(output.get(1)).isEqualTo(json(summary));
        assertThat(api.post("/v1/responses/compact", conversation).at("/error/message"))
                .contains("did not write a whole summary");
        assertThat(openai.refusals).isEmpty();
    }

    @Test
    void aCompactionWithoutAWholeSummaryFails() {
        bridge.provider("deepseek")
                .always(view -> Move.stream(choices("{delta: {content: 'Half a sum'}, finish_reason: 'length'}")));
        Api api = bridge.start("deepseek");
        assertThat(api.post("/v1/responses/compact", json("{input: 'x'}")).at("/error/message"))
                .contains("model");
        assertThat(api.post("/v1/responses/compact", json("{model: 'm', input: []}"))
                        .at("/error/message"))
                .contains("nothing");
        assertThat(api.post("/v1/responses/compact", json("{model: 'm', input: 'x'}"))
                        .status())
                .isGreaterThanOrEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource({"deepseek/deepseek-flash, 200", "deepseek%2Fdeepseek-flash, 200", "deepseek-flash, 200", "flash, 404"})
    void aListedModelCanBeRetrieved(String id, int status) {
        bridge.provider("deepseek");
        Answer answer = bridge.start("deepseek").get("/v1/models/" + id);
        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.at("/id")).isEqualTo(status == 200 ? id.replace("%2F", "/") : "");
    }

    @Test
    void aChainKeepsItsToolsOnceAndEachOfItsResponsesWhole() {
        ResponseStore store = new ResponseStore(400_000, 1_000);
        Caller caller = new Caller("", Map.of(), false);
        ArrayNode tools = list(object("{type: 'function', name: 'f'}").put("description", "x".repeat(100_000)));
        List<ObjectNode> responses = new ArrayList<>();
        for (int turn = 0; turn < 200; turn++) {
            responses.add(object("{status: 'completed'}")
                    .put("id", "r" + turn)
                    .<ObjectNode>set("tools", tools)
                    .set("output", list(assistant("a" + turn))));
            store.remember(
                    Request.of(request().put("previous_response_id", turn == 0 ? "" : "r" + (turn - 1)), caller),
                    responses.get(turn));
        }
        assertThat(store.complete(Request.of(request().put("previous_response_id", "r199"), caller))
                        .input())
                .hasSize(401);
        assertThat(Json.text(store.retrieve(caller, "r0").get("output")))
                .isEqualTo(responses.get(0).get("output").toString());
        assertThat(parse(Json.text(store.retrieve(caller, "r7")))).isEqualTo(responses.get(7));
    }
}
