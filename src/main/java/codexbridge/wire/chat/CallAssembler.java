package codexbridge.wire.chat;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import codexbridge.json.MemoryBudget;
import codexbridge.turn.Item;
import codexbridge.wire.CallList;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts tool calls together from fragments whose {@code index} may be absent or reused, and whose id may be blank or repeated. */
final class CallAssembler {
    /** The fields in which a call brings Gemini's signature, from Google and from LiteLLM. They are keys of a thought's state too. */
    static final List<String> ATTACHMENTS = List.of("extra_content", "provider_specific_fields");

    /** LiteLLM also puts the signature into the call's id, after this. */
    private static final String SIGNATURE_IN_ID = "__thought__";

    private static final class Draft {
        final int index;
        final StringBuilder arguments = new StringBuilder();
        /** The arguments if a fragment that begins with all before it replaces them, as some hosts mean it. */
        final StringBuilder snapshot = new StringBuilder();

        String id = "";
        String name = "";
        final ObjectNode attached = Json.object();
        /** Of the brackets outside strings. Following them spares a parse of all the arguments at each fragment. */
        int depth;

        boolean inString;
        boolean escaped;
        boolean hasContent;

        Draft(int index) {
            this.index = index;
        }

        void append(String fragment) {
            arguments.append(MemoryBudget.keep(fragment));
            fragment.chars().forEach(this::follow);
            if (fragment.length() >= snapshot.length() && fragment.startsWith(snapshot.toString())) {
                snapshot.setLength(0);
            }
            snapshot.append(fragment);
        }

        private void follow(int c) {
            hasContent |= c != '{' && c != '}' && !Character.isWhitespace(c);
            if (escaped || (inString && c == '\\')) {
                escaped = !escaped;
            } else if (c == '"') {
                inString = !inString;
            } else if (!inString && (c == '{' || c == '}')) {
                depth += c == '{' ? 1 : -1;
            }
        }

        /** Under the same id, an empty object is only a placeholder for the arguments that follow. */
        boolean isFinished(String nextId) {
            return !arguments.isEmpty() && depth == 0 && !inString && (nextId.isEmpty() || hasContent);
        }

        String arguments() {
            boolean resent = snapshot.length() < arguments.length()
                    && Json.parse(arguments.toString()).isMissingNode()
                    && Json.parse(snapshot.toString()).isObject();
            return (resent ? snapshot : arguments).toString();
        }
    }

    private final List<Draft> drafts = new ArrayList<>();

    /** {@code whole} tells that the fragment comes from a finished message, where each is a call of its own. Returns whether it says anything. */
    boolean accept(JsonNode fragment, boolean whole) {
        String id = Json.string(fragment, "id").strip();
        String name = Json.string(fragment.path("function"), "name").strip();
        JsonNode given = fragment.path("function").path("arguments");
        String arguments = given.isContainerNode() ? Json.text(given) : given.asText("");
        if (id.isEmpty()
                && name.isEmpty()
                && arguments.isEmpty()
                && ATTACHMENTS.stream().noneMatch(fragment::hasNonNull)) {
            return false;
        }
        int index = fragment.path("index").asInt(-1);
        Draft draft = whole ? null : continued(index, id, name, arguments);
        if (draft == null) {
            CallList.requireRoom(drafts.size());
            draft = new Draft(index);
            // A call that is sent again in its place may leave its id out.
            Draft before = whole || index < 0 || !id.isEmpty() ? null : latest(earlier -> earlier.index == index);
            draft.id = before == null ? "" : before.id;
            drafts.add(draft);
        }
        draft.id = draft.id.isEmpty() ? MemoryBudget.keep(id) : draft.id;
        draft.name = draft.name.isEmpty() ? MemoryBudget.keep(name) : draft.name;
        draft.append(arguments);
        for (String field : ATTACHMENTS) {
            if (fragment.path(field).isObject() && !fragment.path(field).isEmpty()) {
                draft.attached.set(field, MemoryBudget.keep(fragment.path(field)));
            }
        }
        return true;
    }

    boolean isEmpty() {
        return drafts.isEmpty();
    }

    /** Whether every call's arguments are plainly at their end. */
    boolean areWhole() {
        return drafts.stream()
                .allMatch(draft -> !LenientJson.parseAll(draft.arguments()).isEmpty());
    }

    /** What the provider attached to the calls is put into {@code state}, by field and then by id. */
    List<Item.Call> finish(ObjectNode state) {
        CallList calls = new CallList();
        for (Draft draft : drafts) {
            String[] idAndSignature = draft.id.split(SIGNATURE_IN_ID, 2);
            if (idAndSignature.length == 2) {
                draft.attached.putIfAbsent(
                        ATTACHMENTS.get(1), Json.object().put("thought_signature", idAndSignature[1]));
            }
            String id = calls.add(idAndSignature[0], draft.name, draft.arguments());
            draft.attached.forEachEntry(
                    (field, value) -> Json.child(state, field).set(id, value));
        }
        return calls.calls();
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
                || (arguments.startsWith("{") && match.isFinished(id));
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
