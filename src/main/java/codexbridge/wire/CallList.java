package codexbridge.wire;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.turn.Item;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The calls of one reply, each once and under an id of its own. A call that a provider sends twice must not run twice. */
public final class CallList {
    private static final int MOST_CALLS = 1_000;
    private static final Pattern SEAM = Pattern.compile("}\\s*+\\{");

    private final List<Item.Call> calls = new ArrayList<>();
    private final Set<String> ids = new HashSet<>();
    private final Map<List<Object>, String> idsOfSeen = new HashMap<>();

    /** Throws if a reply that has {@code count} calls may have no more. */
    public static void requireRoom(int count) {
        if (count >= MOST_CALLS) {
            throw new Failure(Failure.Kind.PROVIDER_FAULT, "its answer has more than " + MOST_CALLS + " tool calls");
        }
    }

    public static void requireName(String name) {
        if (name.isEmpty()) {
            throw new Failure(
                    Failure.Kind.PROVIDER_FAULT, FailureId.BROKEN_STREAM, "it sent a tool call without a name");
        }
    }

    /** Returns the id that the call is kept under. {@code id} is "" if the provider gave none. */
    public String add(String id, String name, String given) {
        requireName(name);
        requireRoom(calls.size());
        String arguments = once(given);
        JsonNode parsed = Json.parse(arguments.isBlank() ? "{}" : arguments);
        List<Object> identity = List.of(id, name, parsed.isMissingNode() ? arguments : parsed);
        String known = id.isEmpty() ? null : idsOfSeen.get(identity);
        if (known != null) {
            return known;
        }
        String own = !id.isEmpty() && ids.add(id) ? id : Ids.fresh("call");
        idsOfSeen.put(identity, own);
        calls.add(new Item.Call(own, name, arguments));
        return own;
    }

    public List<Item.Call> calls() {
        return calls;
    }

    /** Arguments that came twice, or after an empty placeholder. Two that differ stay, since either could be meant. */
    private static String once(String arguments) {
        List<JsonNode> values = SEAM.matcher(arguments).find() ? LenientJson.parseAll(arguments) : List.of();
        List<JsonNode> distinct = values.stream()
                .filter(value -> !value.equals(Json.object()))
                .distinct()
                .toList();
        if (values.size() < 2 || distinct.size() > 1) {
            return arguments;
        }
        return distinct.isEmpty() ? "{}" : Json.text(distinct.get(0));
    }
}
