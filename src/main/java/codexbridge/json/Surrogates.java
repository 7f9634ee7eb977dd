package codexbridge.json;

/** Half of a surrogate pair is legal in JSON, but Codex and most providers cannot parse it. */
public final class Surrogates {
    private String held = "";

    /** The next piece of a text, less a first half at its end, which waits for the piece after it. */
    public String whole(String piece) {
        String text = held.isEmpty() ? piece : held + piece;
        int end =
                text.length() - (!text.isEmpty() && Character.isHighSurrogate(text.charAt(text.length() - 1)) ? 1 : 0);
        held = text.substring(end);
        return text.substring(0, end);
    }

    /** What still waits when the text has ended. */
    public String rest() {
        String rest = held;
        held = "";
        return rest;
    }

    static String withoutHalves(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                char[] characters = text.toCharArray();
                replaceHalves(characters);
                return new String(characters);
            }
        }
        return text;
    }

    static void replaceHalves(char[] text) {
        for (int i = 0; i < text.length; i++) {
            if (text[i] < Character.MIN_SURROGATE || text[i] > Character.MAX_SURROGATE) {
                continue;
            }
            if (i + 1 < text.length && Character.isSurrogatePair(text[i], text[i + 1])) {
                i++;
            } else {
                text[i] = '\uFFFD';
            }
        }
    }
}
