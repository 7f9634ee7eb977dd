package codexbridge.turn;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The adapter's state as it travels in a client's {@code encrypted_content}: a prefix, then JSON in URL-safe Base64. It
 * is not encrypted. Codex stores envelopes with its history, so every later release must open version 1.
 */
public final class Envelope {
    private static final String FAMILY = "codex-bridge.";
    private static final String VERSION_1 = FAMILY + "1.";

    /** How every note begins: its first six bytes are eight characters. */
    private static final String NOTE = sealNote("").substring(0, VERSION_1.length() + 8);

    private static final String PICTURES = sealPictures(Map.of()).substring(0, VERSION_1.length() + 8);

    private Envelope() {}

    public static boolean isOurs(String sealed) {
        return sealed.startsWith(FAMILY);
    }

    public static String seal(Item.Reasoning reasoning) {
        return seal(Json.object()
                .put("provider", reasoning.provider())
                .put("model", reasoning.model())
                .put("text", reasoning.text())
                .<ObjectNode>set("state", reasoning.state()));
    }

    /** The thinking that an envelope holds; null if it is foreign or damaged. */
    public static Item.@Nullable Reasoning openReasoning(String sealed) {
        JsonNode content = open(sealed);
        String provider = Json.string(content, "provider");
        return provider.isEmpty()
                ? null
                : new Item.Reasoning(
                        provider, Json.string(content, "model"), Json.string(content, "text"), content.path("state"));
    }

    public static String sealNote(String note) {
        return seal(Json.object().put("note", note));
    }

    /** What the adapter told the model at this place in the conversation; "" for any other envelope. */
    public static String openNote(String sealed) {
        return sealed.startsWith(NOTE) ? Json.string(open(sealed), "note") : "";
    }

    /** {@code standIns} is the text that stands for each picture, by the picture's key. */
    public static String sealPictures(Map<String, String> standIns) {
        ObjectNode content = Json.object();
        standIns.forEach(content.putObject("pictures")::put);
        return seal(content);
    }

    /** What {@link #sealPictures} was given; empty for any other envelope. */
    public static Map<String, String> openPictures(String sealed) {
        Map<String, String> standIns = new HashMap<>();
        if (sealed.startsWith(PICTURES)) {
            open(sealed).path("pictures").forEachEntry((key, text) -> standIns.put(key, text.asText()));
        }
        return standIns;
    }

    public static String sealSummary(String summary) {
        return seal(Json.object().put("summary", summary));
    }

    public static boolean hasSummary(String sealed) {
        return !Json.string(open(sealed), "summary").isEmpty();
    }

    /** What to tell the model in the place of a compacted conversation, whoever compacted it. */
    public static String openSummary(String sealed) {
        String summary = Json.string(open(sealed), "summary");
        return summary.isEmpty()
                ? "[The earlier conversation was compacted by another provider and cannot be read here.]"
                : "The earlier conversation was replaced by this summary. Carry on from it.\n\n" + summary;
    }

    private static String seal(ObjectNode content) {
        return VERSION_1 + Base64.getUrlEncoder().withoutPadding().encodeToString(Json.bytes(content));
    }

    private static JsonNode open(String sealed) {
        try {
            return sealed.startsWith(VERSION_1)
                    ? Json.parse(Base64.getUrlDecoder().decode(sealed.substring(VERSION_1.length())))
                    : Json.missing();
        } catch (IllegalArgumentException damaged) {
            return Json.missing();
        }
    }
}
