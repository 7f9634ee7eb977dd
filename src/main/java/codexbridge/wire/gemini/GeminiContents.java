package codexbridge.wire.gemini;

import codexbridge.json.Json;
import codexbridge.turn.Item;
import codexbridge.turn.Message;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/** Translates one history to Gemini's turns, with each thought signature back on the part that it came on. */
final class GeminiContents {
    /** Prevents "missing a thought_signature" for a call that another model made, or that was mended. */
    private static final String FOREIGN_CALL = "skip_thought_signature_validator";

    private final String model;
    private final boolean picturesInResults;
    private final ArrayNode contents = Json.array();

    GeminiContents(String model, boolean picturesInResults) {
        this.model = model;
        this.picturesInResults = picturesInResults;
    }

    ArrayNode toProvider(List<Message> history) {
        for (Message message : history) {
            if (message instanceof Message.User user) {
                add(turn("user"), user.parts());
            } else if (message instanceof Message.Note note) {
                turn("user").addObject().put("text", note.marked());
            } else if (message instanceof Message.Step step) {
                step(step);
            }
        }
        return contents;
    }

    private void step(Message.Step step) {
        ObjectNode state = Json.object();
        step.reasoning().stream()
                .filter(reasoning -> reasoning.model().equals(model))
                .forEach(reasoning -> Json.merge(state, reasoning.state()));
        ArrayNode parts = turn("model");
        addText(parts, step.text(), state.path(GeminiParser.SIGNED_PARTS));
        boolean first = true;
        for (Message.Exchange exchange : step.exchanges()) {
            JsonNode arguments = Json.parse(exchange.call().arguments());
            ObjectNode part = parts.addObject();
            part.putObject("functionCall")
                    .put("id", exchange.id())
                    .put("name", exchange.call().name())
                    .set("args", arguments);
            String signature = signatureOf(exchange.call(), arguments, state);
            if (first || !signature.isEmpty()) {
                part.put("thoughtSignature", signature.isEmpty() ? FOREIGN_CALL : signature);
            }
            first = false;
        }
        if (!step.exchanges().isEmpty()) {
            results(step.exchanges());
        }
    }

    /** The signature to send with a call; "" if it has none, or has changed since it was signed. */
    private static String signatureOf(Item.Call call, JsonNode arguments, JsonNode state) {
        String signedAs = Json.string(state.path(GeminiParser.SIGNED_AS), call.id());
        return signedAs.isEmpty() || signedAs.equals(GeminiParser.digestOf(call.name(), arguments))
                ? Json.string(state.path(GeminiParser.SIGNED_CALLS), call.id())
                : "";
    }

    /** Cuts the text where its signed parts lay. One that no longer fits, as after an edit, is left out. */
    private static void addText(ArrayNode parts, String text, JsonNode signedParts) {
        int done = 0;
        for (JsonNode signed : signedParts) {
            JsonNode part = signed.path("part");
            int start = signed.path("at").asInt();
            String covered = part.path("thought").asBoolean() ? "" : Json.string(part, "text");
            if (start >= done && text.startsWith(covered, start)) {
                addPlain(parts, text.substring(done, start));
                parts.add(part);
                done = start + covered.length();
            }
        }
        addPlain(parts, text.substring(done));
    }

    /** Output goes as a string, because a {@code $ref} key in an object would be read as a reference to media. */
    private void results(List<Message.Exchange> exchanges) {
        ArrayNode parts = turn("user");
        List<Part> picturesAfter = new ArrayList<>();
        for (Message.Exchange exchange : exchanges) {
            ObjectNode response = parts.addObject()
                    .putObject("functionResponse")
                    .put("id", exchange.id())
                    .put("name", exchange.call().name());
            response.putObject("response").set("output", Part.textOf(exchange.result()));
            for (Part.Media picture : Part.mediaOf(exchange.result())) {
                if (picturesInResults && picture.inline() != null) {
                    add(response.withArrayProperty("parts"), List.of(picture));
                } else {
                    picturesAfter.add(picture);
                }
            }
        }
        if (!picturesAfter.isEmpty()) {
            add(turn("user"), picturesAfter);
        }
    }

    private static void add(ArrayNode parts, List<Part> content) {
        for (Part part : content) {
            if (part instanceof Part.Text text && !text.isBlank()) {
                parts.addObject().set("text", text.value());
            } else if (part instanceof Part.Media media) {
                Part.Media.Inline inline = media.inline();
                if (inline == null) {
                    parts.addObject()
                            .putObject("fileData")
                            .put("mimeType", media instanceof Part.Pdf ? Part.Pdf.TYPE : null)
                            .removeNulls()
                            .set("fileUri", media.url());
                } else {
                    parts.addObject()
                            .putObject("inlineData")
                            .put("mimeType", inline.mediaType())
                            .put("data", inline.base64());
                }
            }
        }
    }

    private static void addPlain(ArrayNode parts, String text) {
        if (!text.isEmpty()) {
            parts.addObject().put("text", text);
        }
    }

    /** A turn with calls must follow a user turn, so the model's turns in a row are one. */
    private ArrayNode turn(String role) {
        JsonNode last = contents.path(contents.size() - 1);
        if (role.equals("model") && Json.string(last, "role").equals(role)) {
            return (ArrayNode) last.path("parts");
        }
        return contents.addObject().put("role", role).putArray("parts");
    }
}
