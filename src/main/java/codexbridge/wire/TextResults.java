package codexbridge.wire;

import codexbridge.turn.Message;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;

/** The results of one step, for a format whose results hold only text. Their pictures follow them, as the user's. */
public final class TextResults {
    private final List<Part> pictures = new ArrayList<>();

    /** A result as a JSON string. */
    public JsonNode textOf(Message.Exchange exchange) {
        JsonNode text = Part.textOf(exchange.result());
        List<Part.Media> own = Part.mediaOf(exchange.result());
        if (own.isEmpty()) {
            return text;
        }
        pictures.add(new Part.Text("Image from tool call " + exchange.id() + ":"));
        pictures.addAll(own);
        return TextNode.valueOf((text.asText() + "\n[The image is in the next user message.]").strip());
    }

    /** The parts of the message that follows the results; none if no message need follow. */
    public List<Part> pictures() {
        return pictures;
    }
}
