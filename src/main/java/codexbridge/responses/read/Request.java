package codexbridge.responses.read;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.json.MemoryBudget;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A request to create a response, whose fields have the right types.
 *
 * @param body as it came
 * @param input the items that it brought, and those of the responses that it continues before them
 * @param codexMetadata what Codex says about the turn, or a missing node
 */
public record Request(ObjectNode body, List<InputItem> input, Caller caller, JsonNode codexMetadata) {
    private static final int MOST_ITEMS = 100_000;
    /** The metadata of the adapter's own request for a description. It is known by its identity, which no client can send. */
    private static final JsonNode FOR_PICTURE = Json.object();

    /** Even a bare string becomes a message, a part or a tool in three forms. */
    private static final long ITEM_BYTES = 600;

    private static final Map<JsonNodeType, List<String>> FIELDS = Map.of(
            JsonNodeType.STRING, List.of("model", "instructions", "previous_response_id", "prompt_cache_key"),
            JsonNodeType.BOOLEAN, List.of("stream", "store", "parallel_tool_calls"),
            JsonNodeType.NUMBER,
                    List.of(
                            "max_output_tokens",
                            "temperature",
                            "top_p",
                            "top_logprobs",
                            "presence_penalty",
                            "frequency_penalty"),
            JsonNodeType.OBJECT, List.of("reasoning", "text", "metadata"),
            JsonNodeType.ARRAY, List.of("tools", "include"));

    /** Throws a {@link Failure} that names the first field of the wrong type. */
    public static Request of(JsonNode body, Caller caller) {
        if (!(body instanceof ObjectNode object)) {
            throw Failure.badRequest("the request must be a JSON object with a model and an input.");
        }
        FIELDS.forEach((type, fields) -> {
            for (String field : fields) {
                if (Json.isPresent(body.path(field)) && body.path(field).getNodeType() != type) {
                    throw Failure.badRequest(
                            field + " must be a JSON " + type.name().toLowerCase(Locale.ROOT) + ".");
                }
            }
        });
        JsonNode input = body.path("input");
        boolean optional =
                !Json.firstString(body, "previous_response_id", "instructions").isEmpty()
                        || body.has("prompt")
                        || body.hasNonNull("conversation")
                        || body.has("generate");
        if (!input.isTextual() && !input.isArray() && (Json.isPresent(input) || !optional)) {
            throw Failure.badRequest("input must be a string or a list of items.");
        }
        admit(input, input.size());
        MemoryBudget.charge(ITEM_BYTES * body.path("tools").size());
        List<InputItem> items = new ArrayList<>();
        for (JsonNode item : input.isTextual() ? List.of(input) : input) {
            if (!item.isTextual() && !item.isObject()) {
                throw Failure.badRequest("input[" + items.size() + "] must be an object or a string.");
            }
            items.add(InputItem.of(
                    item.isObject()
                            ? item
                            : Json.typed("message").put("role", "user").set("content", item)));
        }
        return new Request(object, items, caller, codexMetadataOf(body, caller));
    }

    /** The adapter's own request for a description, for the client that has this key. */
    public static Request forPicture(ObjectNode body, String owner) {
        Request plain = of(body, new Caller(owner, Map.of(), false));
        return new Request(body, plain.input, plain.caller, FOR_PICTURE);
    }

    private static void admit(Iterable<JsonNode> items, int count) {
        if (count > MOST_ITEMS) {
            throw Failure.tooLarge("the conversation has more than " + MOST_ITEMS + " items. Compact it.");
        }
        long pieces = 0;
        for (JsonNode item : items) {
            pieces += Math.max(
                    1,
                    item.path("content").size()
                            + item.path("output").size()
                            + item.path("tools").size());
        }
        MemoryBudget.charge(ITEM_BYTES * pieces);
    }

    public Request after(List<JsonNode> earlier) {
        admit(earlier, earlier.size() + input.size());
        return with(Stream.concat(earlier.stream().map(InputItem::of), input.stream())
                .toList());
    }

    public Request with(List<InputItem> items) {
        return new Request(body, items, caller, codexMetadata);
    }

    public ArrayNode inputJson() {
        ArrayNode items = Json.array();
        input.forEach(item -> items.add(item.json()));
        return items;
    }

    public Request withTools(JsonNode tools) {
        return tools.isArray() ? withFields(Json.object("tools", tools)) : this;
    }

    public Request withFields(ObjectNode fields) {
        return new Request(Json.shallowCopy(body).setAll(fields), input, caller, codexMetadata);
    }

    /** The characters of its tools and instructions. */
    public long lengthBesideInput() {
        return (long) Json.text(body.path("tools")).length() + JsonStrings.lengthOf(body.path("instructions"));
    }

    public Request withModel(String model, String effort) {
        ObjectNode changed = Json.shallowCopy(body).put("model", model);
        changed.set(
                "reasoning",
                Json.copy(body.path("reasoning"))
                        .put("effort", effort.isEmpty() ? null : effort)
                        .removeNulls());
        return new Request(
                changed,
                effort.equals(effort())
                        ? input
                        : input.stream()
                                .filter(item -> !item.effort().isTextual())
                                .toList(),
                caller,
                codexMetadata);
    }

    /** The effort that the request names, or "". For a GPT model, Codex changes it by an item, which keeps the prompt cache. */
    public String effort() {
        for (int i = body.path("reasoning").has("context") ? input.size() - 1 : -1; i >= 0; i--) {
            if (input.get(i).effort().isTextual()) {
                return input.get(i).effort().asText();
            }
        }
        return Json.string(body.path("reasoning"), "effort");
    }

    public String model() {
        return Json.string(body, "model");
    }

    /** The id of the response that the request continues, or "". */
    public String previousId() {
        return Json.string(body, "previous_response_id");
    }

    public boolean streams() {
        return caller.onWebSocket() || body.path("stream").asBoolean();
    }

    public boolean isStored() {
        return body.path("store").asBoolean(true);
    }

    /** Whether the request demands, forbids or limits calls. */
    public boolean restrictsCalls() {
        JsonNode choice = body.path("tool_choice");
        return (Json.isPresent(choice) && !choice.asText().equals("auto"))
                || !body.path("parallel_tool_calls").asBoolean(true);
    }

    public boolean asksForJson() {
        return Json.string(body.path("text").path("format"), "type").startsWith("json");
    }

    /** The schema that the answer is to fit, or a missing node. */
    public JsonNode answerSchema() {
        return body.path("text").path("format").path("schema");
    }

    /** A request that only deposits its input. */
    public boolean isWarmUp() {
        return !body.path("generate").asBoolean(true);
    }

    public boolean wantsSummaries() {
        return !Json.string(body.path("reasoning"), "summary").isEmpty();
    }

    /** Whether the client asks for a {@code compaction} item in the place of an answer. */
    public boolean triggersCompaction() {
        return !input.isEmpty() && input.get(input.size() - 1).is(InputItem.Kind.COMPACTION_TRIGGER);
    }

    /** Whether the answer is going to replace the conversation, by either of Codex's two ways. */
    public boolean isCompaction() {
        return triggersCompaction()
                || Json.string(codexMetadata, "request_kind").equals("compaction");
    }

    public boolean asksForTitle() {
        return Json.string(codexMetadata, "thread_source").equals("thread_title");
    }

    @SuppressWarnings("ReferenceEquality")
    public boolean describesPicture() {
        return codexMetadata == FOR_PICTURE;
    }

    /** Whether no request comes before this one in its conversation, and none after. */
    public boolean isOneOff() {
        return asksForTitle()
                || describesPicture()
                || Json.string(codexMetadata, "request_kind").equals("memory");
    }

    /** Codex's thread, or "". */
    public String threadId() {
        String id = Json.string(codexMetadata, "thread_id");
        return id.isEmpty() ? caller.header("thread-id") : id;
    }

    public CodexThread thread() {
        return new CodexThread(this);
    }

    /** Tells one caller's thread from all others. */
    public String conversationKey() {
        return Ids.digest(caller.owner() + "\n" + threadId());
    }

    /** A name that all requests of one conversation share, and that tells nothing of it. */
    public String conversation() {
        String named = threadId().isEmpty() ? Json.string(body, "prompt_cache_key") : threadId();
        if (!named.isEmpty()) {
            return Ids.digest(named);
        }
        return Ids.digest(input.stream()
                .filter(item -> item.is(InputItem.Kind.USER_MESSAGE))
                .findFirst()
                .map(item -> Json.text(item.json()))
                .orElse(""));
    }

    /** Whether this is the thread that the user talks in, and not a sub-agent, a review or a request for a title. */
    public boolean isUsersThread() {
        return caller.header("x-openai-subagent").isEmpty()
                && codexMetadata.path("thread_source").asText("user").equals("user");
    }

    /** The request as one that stands alone, for a provider that reads this API itself. The caller may change its top level. */
    public ObjectNode standalone(ToolFilter filter) {
        ObjectNode copy = Json.shallowCopy(body);
        copy.remove("previous_response_id");
        if (caller.onWebSocket()) {
            copy.put("stream", true).remove(List.of("type", "generate"));
        }
        if (body.path("input").isArray() || !previousId().isEmpty()) {
            ArrayNode items = copy.putArray("input");
            input.forEach(item -> filter.withRelayedTools(item.json()).ifPresent(items::add));
        }
        if (body.path("tools").isArray()) {
            copy.set("tools", filter.relayed(body.path("tools")));
        }
        return copy;
    }

    /** A WebSocket has headers only once, so the copy in the body comes first. */
    private static JsonNode codexMetadataOf(JsonNode body, Caller caller) {
        String inBody = Json.string(body.path("client_metadata"), "x-codex-turn-metadata");
        String text = inBody.isEmpty() ? caller.header("x-codex-turn-metadata") : inBody;
        return text.isEmpty() ? Json.missing() : Json.parse(text);
    }
}
