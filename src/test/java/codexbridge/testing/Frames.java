package codexbridge.testing;

import static codexbridge.testing.Vocabulary.each;
import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/** A WebSocket client of an adapter. */
public final class Frames implements AutoCloseable {
    private static final int PART = 1 << 20;

    private final BlockingQueue<JsonNode> received = new LinkedBlockingQueue<>();
    private final WebSocket socket;

    public Frames(Api api) {
        WebSocket.Builder builder = Api.HTTP.newWebSocketBuilder();
        for (int i = 0; i < api.headers().size(); i += 2) {
            builder.header(api.headers().get(i), api.headers().get(i + 1));
        }
        StringBuilder frame = new StringBuilder();
        socket = builder.buildAsync(
                        URI.create(api.baseUrl().replace("http", "ws") + "/responses"), new WebSocket.Listener() {
                            @Override
                            public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
                                frame.append(part);
                                if (last) {
                                    received.add(parse(frame.toString()));
                                    frame.setLength(0);
                                }
                                from.request(1);
                                return null;
                            }

                            @Override
                            public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
                                received.add(object("{type: 'error'}").put("closed", status + " " + reason));
                                return null;
                            }
                        })
                .join();
    }

    /** In parts, because the JDK's client garbles a text of 32 MiB that it is given at once. */
    public Frames send(String frame) {
        for (int start = 0; start < frame.length(); start += PART) {
            socket.sendText(
                            frame.substring(start, Math.min(start + PART, frame.length())),
                            start + PART >= frame.length())
                    .join();
        }
        return this;
    }

    public Frames create(ObjectNode request) {
        return send(request.deepCopy().put("type", "response.create").toString());
    }

    /** The frames up to the next whose type matches. */
    public List<JsonNode> upTo(String type) {
        List<JsonNode> frames = new ArrayList<>();
        while (frames.isEmpty()
                || !frames.get(frames.size() - 1).path("type").asText().matches(type)) {
            if (received.isEmpty()) {
                until("a frame of type " + type + " follows " + each(frames, "/type"), () -> !received.isEmpty());
            }
            frames.add(received.remove());
        }
        return frames;
    }

    /** The next terminal event or error frame. */
    public JsonNode end() {
        List<JsonNode> frames = upTo("error|response\\.(completed|incomplete|failed)");
        return frames.get(frames.size() - 1);
    }

    /** Drops the connection without a close frame, as Codex does. */
    @Override
    public void close() {
        socket.abort();
    }
}
