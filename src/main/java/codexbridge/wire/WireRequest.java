package codexbridge.wire;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;

/** A POST to a provider. */
public record WireRequest(Endpoint endpoint, ObjectNode body) {
    public WireRequest with(ObjectNode fields) {
        ObjectNode longer = Json.object();
        longer.setAll(body);
        return new WireRequest(endpoint, longer.setAll(fields));
    }

    /** With what the profile asks of a request on any wire. {@code conversation} is the same for all requests of one. */
    public WireRequest fittedTo(Model model, Supplier<String> conversation) {
        JsonNode kept = body;
        for (String path : model.droppedFields()) {
            kept = DottedPath.without(kept, path);
        }
        String header = model.profile().connection().conversationHeader();
        boolean named = header.isEmpty() || endpoint.headers().containsKey(header);
        return new WireRequest(named ? endpoint : endpoint.adding(header, conversation.get()), (ObjectNode) kept);
    }
}
