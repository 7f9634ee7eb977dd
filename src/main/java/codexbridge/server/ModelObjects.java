package codexbridge.server;

import codexbridge.json.Json;
import codexbridge.provider.Routing;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** The answers of {@code /models}. */
record ModelObjects(Routing providers) {
    ObjectNode all() {
        ObjectNode list = Json.object().put("object", "list");
        ArrayNode data = list.putArray("data");
        providers.fullNames().forEach(name -> data.add(describe(name)));
        return list;
    }

    /** A listed model, with or without its provider's name. */
    ObjectNode one(String id) {
        if (providers.fullNames().stream()
                .noneMatch(name ->
                        name.equals(id) || name.substring(name.indexOf('/') + 1).equals(id))) {
            throw Failure.refused(404, "model_not_found", "that model is not among those of GET /v1/models.");
        }
        return describe(id);
    }

    private ObjectNode describe(String name) {
        return Json.object()
                .put("id", name)
                .put("object", "model")
                .put("created", 0)
                .put("owned_by", providers.resolve(name).get(0).profile().name());
    }
}
