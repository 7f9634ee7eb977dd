package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import codexbridge.turn.Ids;
import codexbridge.turn.Item;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts tool calls together from fragments whose {@code index} may be absent or reused, and whose id may be blank or repeated. */
final class CallAssembler {
    private static final class Draft {
        final int index;
        final StringBuilder arguments = new StringBuilder();
        String id = "";
        String name = "";
        JsonNode extra = Json.missing();

        Draft(int index) {
            this.index = index;
        }
    }

    private final List<Draft> drafts = new ArrayList<>();

    /** {@code whole} tells that the fragment comes from a finished message, where each is a call of its own. */
    void accept(JsonNode fragment, boolean whole) {
        String id = Json.string(fragment, "id").strip();
        String name = Json.string(fragment.path("function"), "name").strip();
        JsonNode given = fragment.path("function").path("arguments");
        String arguments = given.isContainerNode() ? Json.text(given) : given.asText("");
        if (id.isEmpty() && name.isEmpty() && arguments.isEmpty() && !fragment.has("extra_content")) {
            return;
        }
        int index = fragment.path("index").asInt(-1);
        Draft draft = whole ? null : continued(index, id, name, arguments);
        if (draft == null) {
            draft = new Draft(index);
            drafts.add(draft);
        }
        draft.id = draft.id.isEmpty() ? id : draft.id;
        draft.name = draft.name.isEmpty() ? name : draft.name;
        draft.arguments.append(arguments);
        if (fragment.path("extra_content").isObject()) {
            draft.extra = fragment.path("extra_content");
        }
    }

    /** The calls under distinct ids; what the provider attached to each is put into {@code extras} by id. */
    List<Item.Call> finish(ObjectNode extras) {
        Set<String> ids = new HashSet<>();
        List<Item.Call> calls = new ArrayList<>();
        for (Draft draft : drafts) {
            if (draft.name.isEmpty()) {
                throw new Failure(Failure.Kind.PROVIDER_FAULT, "it sent a tool call without a name");
            }
            String id = !draft.id.isEmpty() && ids.add(draft.id) ? draft.id : Ids.fresh("call");
            calls.add(new Item.Call(id, draft.name, draft.arguments.toString()));
            if (draft.extra.isObject()) {
                extras.set(id, draft.extra);
            }
        }
        return calls;
    }

    private @Nullable Draft continued(int index, String id, String name, String arguments) {
        Predicate<Draft> samePlace = draft -> index < 0 || draft.index < 0 || draft.index == index;
        Draft match = id.isEmpty() ? null : latest(samePlace.and(draft -> draft.id.equals(id)));
        if (match == null) {
            match = latest(samePlace);
        }
        if (match == null) {
            // Some hosts count up the index with every fragment of one call.
            return name.isEmpty() && !arguments.isEmpty() ? latest(draft -> id.isEmpty() || draft.id.equals(id)) : null;
        }
        if (name.isEmpty() || match.name.isEmpty()) {
            return match;
        }
        boolean anotherCall = (!id.isEmpty() && !match.id.isEmpty() && !id.equals(match.id))
                || !name.equals(match.name)
                || (arguments.startsWith("{")
                        && Json.parse(match.arguments.toString()).isObject());
        return anotherCall ? null : match;
    }

    private @Nullable Draft latest(Predicate<Draft> test) {
        for (int i = drafts.size() - 1; i >= 0; i--) {
            if (test.test(drafts.get(i))) {
                return drafts.get(i);
            }
        }
        return null;
    }
}
