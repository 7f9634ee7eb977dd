package codexbridge.turn;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** A piece of a user message or of a tool result. */
public sealed interface Part {
    record Text(String text) implements Part {}

    /** A picture by data URL or web address; {@code detail} is "" when the client named none. */
    record Picture(String url, String detail) implements Part {
        public boolean isInline() {
            return url.startsWith("data:") && url.indexOf(',') > 0;
        }

        public String mediaType() {
            return url.substring("data:".length(), url.indexOf(',')).replaceFirst(";.*", "");
        }

        public String base64() {
            return url.substring(url.indexOf(',') + 1);
        }
    }

    /** The text parts, one after another on lines of their own. */
    static String textOf(List<Part> parts) {
        if (parts.size() == 1 && parts.get(0) instanceof Text only) {
            return only.text();
        }
        StringJoiner joined = new StringJoiner("\n");
        for (Part part : parts) {
            if (part instanceof Text text) {
                joined.add(text.text());
            }
        }
        return joined.toString();
    }

    static List<Picture> picturesOf(List<Part> parts) {
        List<Picture> pictures = new ArrayList<>();
        for (Part part : parts) {
            if (part instanceof Picture picture) {
                pictures.add(picture);
            }
        }
        return pictures;
    }
}
