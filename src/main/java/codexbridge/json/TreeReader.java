package codexbridge.json;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the tree of one document from a parser's tokens. */
final class TreeReader {
    /** Turning a number with a larger exponent into a whole one can take minutes. */
    private static final int LARGEST_SCALE = 10_000;

    private static final long CHARGED_AT_ONCE = 64 << 10;

    private final JsonParser parser;
    private final byte @Nullable [] adopted;
    private @Nullable EncodedText unfinished;
    private long uncharged;

    private TreeReader(JsonParser parser, byte @Nullable [] adopted) {
        this.parser = parser;
        this.adopted = adopted;
    }

    /** {@code adopted} is the parser's whole input if long strings may stay in it, else null. */
    static JsonNode read(JsonParser parser, byte @Nullable [] adopted) throws IOException {
        TreeReader reader = new TreeReader(parser, adopted);
        try (parser) {
            JsonNode value = reader.value(reader.next());
            if (parser.nextToken() != null) {
                throw new JsonParseException(parser, "more follows the first value");
            }
            MemoryBudget.charge(reader.uncharged);
            return value;
        } catch (NumberFormatException e) {
            throw new JsonParseException(parser, "a number is out of range", e);
        }
    }

    static List<JsonNode> readAll(JsonParser parser) throws IOException {
        TreeReader reader = new TreeReader(parser, null);
        List<JsonNode> values = new ArrayList<>();
        try (parser) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                values.add(reader.value(token));
            }
            MemoryBudget.charge(reader.uncharged);
            return values;
        } catch (NumberFormatException e) {
            throw new JsonParseException(parser, "a number is out of range", e);
        }
    }

    private JsonNode value(JsonToken token) throws IOException {
        return switch (token) {
            case START_OBJECT -> {
                ObjectNode object = Json.object();
                while (next() != JsonToken.END_OBJECT) {
                    object.set(parser.currentName(), value(next()));
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = Json.array();
                for (JsonToken element = next(); element != JsonToken.END_ARRAY; element = next()) {
                    array.add(value(element));
                }
                yield array;
            }
            case VALUE_STRING -> string();
            case VALUE_NUMBER_INT ->
                parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? JsonNodeFactory.instance.numberNode(parser.getBigIntegerValue())
                        : LongNode.valueOf(parser.getLongValue());
            case VALUE_NUMBER_FLOAT -> decimal();
            case VALUE_TRUE, VALUE_FALSE -> BooleanNode.valueOf(token == JsonToken.VALUE_TRUE);
            default -> NullNode.getInstance();
        };
    }

    /** A string that is the whole document has no token after it to show its end, so it is always decoded. */
    private JsonNode string() throws IOException {
        if (adopted != null && !parser.getParsingContext().inRoot() && EncodedText.isLong(adopted, offset())) {
            unfinished = new EncodedText(adopted, offset());
            return unfinished;
        }
        // The parser's buffer, and then the string.
        charge(4L * parser.getTextLength());
        return TextNode.valueOf(parser.getText());
    }

    private JsonNode decimal() throws IOException {
        BigDecimal number = parser.getDecimalValue();
        if (Math.abs((long) number.scale()) > LARGEST_SCALE) {
            throw new NumberFormatException();
        }
        return DecimalNode.valueOf(number);
    }

    private void charge(long bytes) {
        uncharged += bytes;
        if (uncharged > CHARGED_AT_ONCE) {
            MemoryBudget.charge(uncharged);
            uncharged = 0;
        }
    }

    private JsonToken next() throws IOException {
        JsonToken token = parser.nextToken();
        if (token == null) {
            throw new JsonParseException(parser, "no value");
        }
        charge(MemoryBudget.TOKEN_BYTES);
        if (unfinished != null) {
            unfinished.endBefore(offset());
            unfinished = null;
        }
        return token;
    }

    private int offset() {
        return (int) parser.currentTokenLocation().getByteOffset();
    }
}
