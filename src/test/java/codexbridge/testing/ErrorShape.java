package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static java.util.stream.Collectors.joining;

import java.util.List;

/** The ways in which servers say that they do not know a field, or do not take its value. The wordings are model-written after each library's. */
public enum ErrorShape {
    OPENAI(
            400,
            "{error: {message: \"Unknown parameter: '#field'.\", type: 'invalid_request_error', param: '#field', code: 'unknown_parameter'}}",
            "{error: {message: \"Invalid value: '#value'. Supported values are: #allowed.\", type: 'invalid_request_error', param: '#field', code: 'invalid_value'}}"),
    OLD_OPENAI(
            400,
            "{error: {message: 'Unrecognized request argument supplied: #field', param: null}}",
            "{error: {message: \"Unsupported value: '#field' does not support '#value' with this model.\"}}"),
    ANTHROPIC(
            400,
            "{type: 'error', error: {type: 'invalid_request_error', message: '#field: Extra inputs are not permitted'}}",
            "{type: 'error', error: {type: 'invalid_request_error', message: \"#field: Input should be #allowed\"}}"),
    GOOGLE(
            400,
            "[{error: {code: 400, status: 'INVALID_ARGUMENT', message: 'Invalid JSON payload received. Unknown name \\\"#field\\\": Cannot find field.'}}]",
            "[{error: {code: 400, status: 'INVALID_ARGUMENT', message: \"Invalid value at '#field' (TYPE_ENUM), #value\"}}]"),
    PYDANTIC(
            422,
            "{detail: [{type: 'extra_forbidden', loc: ['body', #steps], msg: 'Extra inputs are not permitted', input: {tool_choice: 'high'}}]}",
            "{detail: [{type: 'literal_error', loc: ['body', #steps], msg: \"Input should be #allowed\", input: '#value'}]}"),
    PRINTED_PYDANTIC(
            400,
            "{object: 'error', message: \"[{'type': 'extra_forbidden', 'loc': ('body', #steps), 'msg': 'Extra inputs are not permitted', 'input': {'parallel_tool_calls': True}}]\"}",
            "{object: 'error', message: \"1 validation error for Request\\n#field\\n  Input should be #allowed [type=literal_error, input_value='#value', input_type=str]\"}"),
    ZOD(
            400,
            "{success: false, error: {name: 'ZodError', issues: [{code: 'unrecognized_keys', keys: ['#field'], path: [], message: \"Unrecognized key(s) in object: '#field'\"}]}}",
            "{success: false, error: {name: 'ZodError', issues: [{code: 'invalid_enum_value', path: [#steps], message: \"Invalid enum value. Expected #allowed, received '#value'\"}]}}"),
    AJV(
            400,
            "{errors: [{keyword: 'additionalProperties', params: {additionalProperty: '#field'}, message: 'must NOT have additional properties'}]}",
            "{errors: [{instancePath: '/#field', keyword: 'enum', params: {allowedValues: [#allowed]}, message: 'must be equal to one of the allowed values'}]}"),
    SERDE(
            422,
            "Failed to deserialize the JSON body: unknown field `#field`, expected one of `model`, `messages`, `tools`, `tool_choice`, `reasoning_effort`, `stream_options`, `max_tokens`",
            "Failed to deserialize the JSON body: #field: unknown variant `#value`, expected one of #allowed"),
    MARSHMALLOW(422, "{'#field': ['Unknown field.']}", "{'#field': [\"Must be one of: #allowed.\"]}"),
    PYTHON(
            500,
            "{error: \"create() got an unexpected keyword argument '#field'\"}",
            "{error: \"ValueError: invalid #field: #value\"}");

    private final int status;
    private final String unknown;
    private final String value;

    ErrorShape(int status, String unknown, String value) {
        this.status = status;
        this.unknown = unknown;
        this.value = value;
    }

    Dialect.Refusal unknown(String field) {
        return refusal(unknown, field);
    }

    public Dialect.Refusal value(String field, String sent, List<String> allowed) {
        return refusal(value.replace("#value", sent).replace("#allowed", quoted(allowed)), field);
    }

    private Dialect.Refusal refusal(String form, String field) {
        String text = form.replace("#field", field).replace("#steps", quoted(List.of(field.split("\\."))));
        return new Dialect.Refusal(status, text.matches("[{\\[].*") ? json(text).toString() : text);
    }

    private static String quoted(List<String> words) {
        return words.stream().map(word -> "'" + word + "'").collect(joining(", "));
    }
}
