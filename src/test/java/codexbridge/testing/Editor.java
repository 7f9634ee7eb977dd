package codexbridge.testing;

import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;

/** An editor that has started codex-bridge as its app server. */
public final class Editor {
    private final RpcClient client;

    public Editor(Machine machine, String arguments) throws IOException {
        client = new RpcClient(
                machine, machine.environment, (Machine.PREFIX + "/bin/codex-bridge " + arguments).split(" "));
        client.call("initialize", "{clientInfo: {name: 'my_editor', version: '1'}}");
        client.write("{\"method\":\"initialized\"}\n".getBytes(UTF_8));
    }

    /** Returns the id of the thread that {@code method} makes of this one. */
    public String open(String method, String thread) throws IOException {
        return threadOf(client.call(method, "{threadId: '" + thread + "'}"));
    }

    public String startIn(Path folder) throws IOException {
        return threadOf(client.call(
                "thread/start", object("{}").put("cwd", folder.toString()).toString()));
    }

    /** Has a whole turn, and returns how it ended. */
    public JsonNode turn(String thread) throws IOException {
        client.call("turn/start", "{threadId: '" + thread + "', input: [{type: 'text', text: 'From the editor'}]}");
        return client.await(
                        "the turn's end",
                        message -> message.path("method").asText().equals("turn/completed"))
                .at("/params/turn");
    }

    public void close() throws IOException {
        assertThat(client.hangUp()).isZero();
    }

    private static String threadOf(JsonNode answer) {
        assertThat(answer.has("result")).as("%s", answer).isTrue();
        return answer.at("/result/thread/id").asText();
    }
}
