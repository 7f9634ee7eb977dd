package codexbridge.mend;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.util.Optional;

/** Holds what a model wrote to the JSON Schema that a client gave. */
public final class AnswerSchema {
    private static final int LONGEST_COMPLAINT = 300;

    /** No reference is followed to a file or an address. */
    private static final class Validator {
        static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(
                SpecificationVersion.DRAFT_2020_12,
                registry -> registry.schemaCacheEnabled(false)
                        .schemaLoader(loader ->
                                loader.allow(address -> address.toString().matches("https?://json-schema\\.org/.*"))));
    }

    private AnswerSchema() {}

    /** The answer less a code fence that stands round one JSON value. */
    public static String withoutFence(String answer) {
        String inner = Wrappers.withoutFence(answer);
        return inner.equals(answer) || Json.parse(inner).isMissingNode() ? answer : inner.strip();
    }

    /** What is wrong with the text; empty if it fits. Without a schema that can be read, any JSON value does. */
    public static Optional<String> mismatch(String text, JsonNode schema) {
        JsonNode value = Json.parse(text);
        if (value.isMissingNode() || !schema.isObject()) {
            return Optional.of("it is not JSON").filter(complaint -> value.isMissingNode());
        }
        try {
            return Validator.SCHEMAS.getSchema(schema).validate(value).stream()
                    .findFirst()
                    .map(error -> (error.getInstanceLocation() + " " + error.getMessage()).strip())
                    .map(complaint -> complaint.substring(0, Math.min(complaint.length(), LONGEST_COMPLAINT)));
        } catch (SchemaException | IllegalArgumentException | StackOverflowError unreadable) {
            return Optional.empty();
        }
    }
}
