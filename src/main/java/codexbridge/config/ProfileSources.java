package codexbridge.config;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;

/** A profile's settings by who wrote them. What the user wrote is never overruled by a list or a refusal. */
record ProfileSources(JsonNode builtIn, JsonNode users) {
    static final ProfileSources NONE = new ProfileSources(Json.missing(), Json.missing());
}
