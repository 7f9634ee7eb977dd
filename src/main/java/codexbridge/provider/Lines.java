package codexbridge.provider;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Lines of a {@code [models."ID"]} table, as refusals and {@code doctor} come by them. */
public final class Lines {
    public static final String DROP = "drop";
    public static final String OFFERED = "offered";

    private Lines() {}

    /** Changes {@code into}. Unlike other lists, those of {@code drop} add up: each field was refused by itself. */
    public static ObjectNode merge(ObjectNode into, JsonNode from) {
        Set<String> dropped = new LinkedHashSet<>(Json.strings(into.path(DROP)));
        dropped.addAll(Json.strings(from.path(DROP)));
        Json.merge(into, from);
        return dropped.isEmpty() ? into : into.set(DROP, Json.array(dropped));
    }

    public static ObjectNode dropping(List<String> fields) {
        return Json.object().set(DROP, Json.array(fields));
    }

    public static ObjectNode ofChat(String key, JsonNode value) {
        return Json.object().set("chat", Json.object().set(key, value));
    }

    /** What {@code model}'s profile must gain for these lines to last. */
    public static ObjectNode inProfile(Model model, JsonNode lines) {
        ObjectNode entry = Json.merge(Json.object(), lines);
        if (entry.has(DROP)) {
            // A file's list replaces that of the profile which it extends.
            entry.set(DROP, Json.array(model.with(lines).traits().drop()));
        }
        if (model.profile().isLocalServer() || !model.profile().modelVariable().isEmpty()) {
            // The entry would otherwise become the default model, whatever the server has by then.
            entry.put(OFFERED, false);
        }
        return Json.object().set("models", Json.object().set(model.id(), entry));
    }
}
