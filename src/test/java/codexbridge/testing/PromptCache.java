package codexbridge.testing;

import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * A provider's prompt cache, by the vendors' documented rules. Claude keeps a prefix only at a mark, and looks 20 positions back from
 * one. The others match the longest prefix, in steps of 64 tokens. A token is four characters.
 */
public final class PromptCache {
    private static final int LOOK_BACK = 20;

    /** The tokens of one request. {@code repeated} ones were in an earlier request, wherever they stood. */
    public record Count(long input, long read, long written, long repeated) {
        public Count plus(Count more) {
            return new Count(input + more.input, read + more.read, written + more.written, repeated + more.repeated);
        }
    }

    /** {@code prefix} stands for all up to the end of this piece, which is {@code end} tokens in. {@code mark} is missing on most. */
    private record Piece(UUID prefix, long end, int position, JsonNode mark) {}

    private record Entry(long life, long expires) {}

    public final List<Count> counts = new CopyOnWriteArrayList<>();

    private final LongSupplier millis;
    private final Map<UUID, Entry> entries = new HashMap<>();
    private final Set<String> contents = new HashSet<>();

    public PromptCache(LongSupplier millis) {
        this.millis = millis;
    }

    public Count last() {
        return counts.get(counts.size() - 1);
    }

    synchronized Count charge(Provider.Seen request, String model) {
        JsonNode body = request.body();
        Prompt prompt = new Prompt(model);
        boolean isClaude = model.contains("claude");
        prompt.add(body.path("tools"), "tools");
        if (isClaude) {
            readClaude(body, request.target().startsWith("/anthropic"), prompt);
        } else {
            prompt.add(body.path("systemInstruction"), "system");
            body.path("messages").forEach(message -> prompt.add(message, "message"));
            body.path("contents").forEach(content -> content.path("parts").forEach(part -> prompt.add(part, "part")));
        }
        long read = isClaude ? readAtMarks(prompt.pieces) : readLongestPrefix(prompt.pieces);
        long written = isClaude ? Math.max(0, writeAtMarks(prompt.pieces) - read) : 0;
        contents.addAll(prompt.texts);
        counts.add(new Count(prompt.tokens, read, written, prompt.repeated));
        return last();
    }

    /** A run of calls or of results is one position, except on the clouds. */
    private static void readClaude(JsonNode body, boolean countsEveryBlock, Prompt prompt) {
        body.path("system").forEach(block -> prompt.add(block, "system"));
        prompt.vary(body.path("thinking") + "" + body.at("/output_config/effort") + body.path("tool_choice"));
        for (JsonNode message : body.path("messages")) {
            JsonNode content = message.path("content");
            // As a gateway makes them of a Chat message.
            message.path("thinking_blocks").forEach(block -> prompt.add(block, "thinking"));
            message.path("tool_calls").forEach(call -> prompt.add(call, ""));
            for (JsonNode block : content.isArray()
                    ? content
                    : List.of(object("{type: 'text'}")
                            .<ObjectNode>set("text", content)
                            .<JsonNode>setAll(((ObjectNode) message.deepCopy()).retain("cache_control")))) {
                prompt.add(block, countsEveryBlock ? "" : block.path("type").asText());
            }
        }
        if (body.has("cache_control")) {
            Piece end = prompt.pieces.remove(prompt.pieces.size() - 1);
            prompt.pieces.add(new Piece(end.prefix, end.end, end.position, body.get("cache_control")));
        }
    }

    private long readAtMarks(List<Piece> pieces) {
        for (int i = pieces.size() - 1; i >= 0; i--) {
            Piece piece = pieces.get(i);
            Entry entry = entries.get(piece.prefix);
            if (entry != null
                    && entry.expires >= millis.getAsLong()
                    && pieces.stream()
                            .skip(i)
                            .anyMatch(later -> later.mark.isObject() && later.position - piece.position < LOOK_BACK)) {
                keep(piece, entry.life);
                return piece.end;
            }
        }
        return 0;
    }

    private long writeAtMarks(List<Piece> pieces) {
        long end = 0;
        for (Piece piece : pieces) {
            if (piece.mark.isObject()) {
                keep(
                        piece,
                        TimeUnit.MINUTES.toMillis(
                                piece.mark.path("ttl").asText().equals("1h") ? 60 : 5));
                end = piece.end;
            }
        }
        return end;
    }

    private long readLongestPrefix(List<Piece> pieces) {
        long read = pieces.stream()
                .filter(piece -> entries.containsKey(piece.prefix))
                .mapToLong(Piece::end)
                .max()
                .orElse(0);
        pieces.forEach(piece -> keep(piece, 0));
        return read / 64 * 64;
    }

    private void keep(Piece piece, long life) {
        entries.put(piece.prefix, new Entry(life, millis.getAsLong() + life));
    }

    /** A mark moves on with each request, and is no part of the prompt. */
    static JsonNode withoutMarks(JsonNode json) {
        JsonNode copy = json.deepCopy();
        copy.findParents("cache_control").forEach(block -> ((ObjectNode) block).remove("cache_control"));
        return copy;
    }

    private final class Prompt {
        final List<Piece> pieces = new ArrayList<>();
        final List<String> texts = new ArrayList<>();
        long tokens;
        long repeated;
        private UUID prefix;
        private String lastType = "";
        private int position;

        Prompt(String model) {
            vary(model);
        }

        void vary(String text) {
            prefix = UUID.nameUUIDFromBytes((prefix + text).getBytes(UTF_8));
        }

        void add(JsonNode json, String type) {
            String text = withoutMarks(json).toString();
            vary(text);
            texts.add(text);
            tokens += text.length() / 4;
            repeated += contents.contains(text) ? text.length() / 4 : 0;
            position += type.startsWith("tool_") && type.equals(lastType) ? 0 : 1;
            lastType = type;
            JsonNode marked = json.isArray() ? json.path(json.size() - 1) : json;
            pieces.add(new Piece(prefix, tokens, position, marked.path("cache_control")));
        }
    }
}
