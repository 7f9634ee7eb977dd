package codexbridge.wire;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** A POST to a provider. */
public record WireRequest(Endpoint endpoint, ObjectNode body) {
    public WireRequest with(ObjectNode fields) {
        ObjectNode longer = Json.object();
        longer.setAll(body);
        return new WireRequest(endpoint, longer.setAll(fields));
    }
}
