package codexbridge.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes Jackson trees. It walks them itself because building an {@code ObjectMapper} would delay every
 * launch; {@code JsonNode.toString()} builds one, so use {@link #text} instead.
 */
public final class Json {
    public static final int MAX_BYTES = 64 << 20;
    public static final int MAX_DEPTH = 256;

    /** A tree takes some fifty times the memory of its tokens, so bytes alone do not bound it. */
    public static final int MAX_TOKENS = 2_000_000;

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final JsonFactory FACTORY = factory().build();

    /** Encodes one tree after another. For small trees, setting up a generator would cost more than the encoding. */
    public static final class Encoder {
        private final ByteArrayBuilder buffer = new ByteArrayBuilder();
        private @Nullable JsonGenerator generator;

        public byte[] encode(JsonNode node) throws IOException {
            if (generator == null) {
                generator = FACTORY.createGenerator(buffer).setRootValueSeparator(null);
            }
            // If this is cut short, say for lack of memory, the generator is in mid-value and must not be used again.
            JsonGenerator used = generator;
            generator = null;
            try {
                write(node, used);
                used.flush();
                generator = used;
                return buffer.toByteArray();
            } finally {
                buffer.reset();
            }
        }

        /** One object with the fields of {@code head}, an object that is encoded already, and then of {@code rest}. Neither is empty. */
        public byte[] encode(byte[] head, ObjectNode rest) throws IOException {
            byte[] tail = encode(rest);
            int seam = head.length - 1;
            byte[] joined = Arrays.copyOf(head, seam + tail.length);
            System.arraycopy(tail, 0, joined, seam, tail.length);
            joined[seam] = ',';
            return joined;
        }
    }

    private Json() {}

    static JsonFactoryBuilder factory() {
        return new JsonFactoryBuilder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(MAX_BYTES)
                        .maxNestingDepth(MAX_DEPTH)
                        .maxTokenCount(MAX_TOKENS)
                        .build())
                .disable(JsonFactory.Feature.CHARSET_DETECTION)
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES);
    }

    public static ObjectNode object() {
        return NODES.objectNode();
    }

    public static ObjectNode object(String field, JsonNode value) {
        return object().set(field, value);
    }

    /** An object whose {@code type} is given, as most objects of the APIs here begin. */
    public static ObjectNode typed(String type) {
        return object().put("type", type);
    }

    public static ObjectNode typed(String type, String field, JsonNode value) {
        return typed(type).set(field, value);
    }

    /** A deep copy of an object, or an empty object for anything else. */
    public static ObjectNode copy(JsonNode object) {
        return merge(object(), object);
    }

    public static ArrayNode array() {
        return NODES.arrayNode();
    }

    public static ArrayNode array(Collection<String> strings) {
        ArrayNode array = array();
        strings.forEach(array::add);
        return array;
    }

    public static JsonNode missing() {
        return MissingNode.getInstance();
    }

    /** The string under {@code field}, or "" when it is absent, null or anything else. */
    public static String string(JsonNode parent, String field) {
        JsonNode value = parent.path(field);
        return value.isTextual() ? value.textValue() : "";
    }

    /** The first of {@code fields} that holds a string other than "". */
    public static String firstString(JsonNode parent, String... fields) {
        for (String field : fields) {
            String value = string(parent, field);
            if (!value.isEmpty()) {
                return value;
            }
        }
        return "";
    }

    public static List<String> strings(JsonNode array) {
        List<String> strings = new ArrayList<>();
        array.forEach(element -> strings.add(element.asText()));
        return List.copyOf(strings);
    }

    public static boolean isPresent(JsonNode node) {
        return !node.isMissingNode() && !node.isNull();
    }

    /** A new object with the same fields, whose values it shares. */
    public static ObjectNode shallowCopy(JsonNode object) {
        return object().setAll((ObjectNode) object);
    }

    /** The object under {@code field}, which replaces anything else that is there. */
    public static ObjectNode child(ObjectNode parent, String field) {
        return parent.get(field) instanceof ObjectNode child ? child : parent.putObject(field);
    }

    /** Copies {@code from} into {@code into}: objects merge key by key, everything else is replaced. */
    public static ObjectNode merge(ObjectNode into, JsonNode from) {
        for (Map.Entry<String, JsonNode> field : from.properties()) {
            if (field.getValue().isObject()) {
                merge(child(into, field.getKey()), field.getValue());
            } else {
                into.set(field.getKey(), field.getValue().deepCopy());
            }
        }
        return into;
    }

    /** Reads exactly one value in UTF-8. Its long strings stay in {@code bytes}, undecoded, so the caller gives those up. */
    public static JsonNode adopt(byte[] bytes) throws IOException {

        return TreeReader.read(FACTORY.createParser(bytes), bytes);
    }

    /** The value, or a missing node if this is not exactly one JSON value. */
    public static JsonNode parse(byte[] bytes) {
        try {
            return TreeReader.read(FACTORY.createParser(bytes), null);
        } catch (IOException notJson) {
            return missing();
        }
    }

    public static JsonNode parse(String text) {
        try {
            return TreeReader.read(FACTORY.createParser(text), null);
        } catch (IOException notJson) {
            return missing();
        }
    }

    public static void write(JsonNode node, OutputStream out) throws IOException {
        try (JsonGenerator generator = FACTORY.createGenerator(out)) {
            write(node, generator);
        }
    }

    public static byte[] bytes(JsonNode node) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(256);
        try {
            write(node, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    public static String text(JsonNode node) {
        return new String(bytes(node), UTF_8);
    }

    static String decodeString(byte[] document, int offset, int length) {
        try (JsonParser parser = FACTORY.createParser(document, offset, length)) {
            return parser.nextTextValue();
        } catch (IOException notQuiteUtf8) {
            // Skipping a string checks its encoding less strictly than decoding it does.
            return parse(new String(document, offset, length, UTF_8)).asText();
        }
    }

    private static void write(JsonNode node, JsonGenerator out) throws IOException {
        if (node instanceof TextNode) {
            // Jackson escapes an array faster than a String, which it reads a character at a time.
            char[] text = node.textValue().toCharArray();
            Surrogates.replaceHalves(text);
            out.writeString(text, 0, text.length);
        } else if (node instanceof ObjectNode) {
            out.writeStartObject();
            for (Map.Entry<String, JsonNode> field : node.properties()) {
                out.writeFieldName(Surrogates.withoutHalves(field.getKey()));
                write(field.getValue(), out);
            }
            out.writeEndObject();
        } else if (node instanceof ArrayNode) {
            out.writeStartArray();
            for (int i = 0; i < node.size(); i++) {
                write(node.get(i), out);
            }
            out.writeEndArray();
        } else if (isPresent(node)) {
            node.serialize(out, null);
        } else {
            out.writeNull();
        }
    }
}
