package codexbridge.refusal;

import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The request that an error is about, as far as reading the error needs it.
 *
 * @param written all that the client and the model have written in it
 * @param window the model's context window, in tokens
 */
public record RefusedRequest(List<JsonNode> written, long window) {
    public static final RefusedRequest UNKNOWN = new RefusedRequest(List.of(), Long.MAX_VALUE);

    /** A request of this size may be beyond a gateway's limit, whatever the model's window. */
    private static final long LARGE_CHARACTERS = 200_000;

    /** So much of a text shows that an error repeats it. */
    private static final int ECHO = 32;

    private static final Set<String> NAMING = Set.of("name", "namespace", "model");
    private static final Pattern UNMISTAKABLE_NAME = Pattern.compile("(?=.*[^a-z])\\S{4,200}");

    /** An echo is set off. After the name of a gateway's exception, the words are those of the provider behind it. */
    private static final Pattern BEFORE_AN_ECHO =
            Pattern.compile("(\\s['\"`]|(?<!\\w(error|exception))[:=]\\s?['\"`]?)$");

    private static final Pattern AFTER_AN_ECHO = Pattern.compile("['\"`…]|\\.?" + ErrorWords.BREAK + "|\\.\\.\\.");

    /** Whether its size bears a vague overflow out: it fills a quarter of the window, or is beyond a figure in the error. */
    boolean isLarge(String words) {
        long characters = written.stream()
                .flatMap(tree -> strings("", tree))
                .mapToLong(text -> JsonStrings.lengthOf(text.getValue()))
                .sum();
        return characters >= Math.min(window, LARGE_CHARACTERS)
                || NamedLimits.ofSize(words).anyMatch(limit -> limit <= characters);
    }

    /** The error less the names and texts of this request that it repeats, with or without quotes. */
    String withoutEchoes(String errorText) {
        String own = errorText;
        for (Map.Entry<String, JsonNode> text :
                written.stream().flatMap(tree -> strings("", tree)).toList()) {
            own = NAMING.contains(text.getKey()) ? withoutName(own, text) : withoutText(own, text.getValue());
        }
        return own;
    }

    private static String withoutName(String error, Map.Entry<String, JsonNode> named) {
        String name = JsonStrings.startOf(named.getValue(), 200).toLowerCase(Locale.ROOT);
        if (!error.contains(name) || !UNMISTAKABLE_NAME.matcher(name).matches()) {
            return error;
        }
        // A tool may have the name of a field or of an error's code, so the error must be about a tool.
        String rest = error.replaceAll("(?<![a-z\\d])" + Pattern.quote(name) + "(?![a-z\\d])", "x");
        return named.getKey().equals("model") || rest.matches("(?s).*(tool|function|schema|format).*") ? rest : error;
    }

    private static String withoutText(String error, JsonNode written) {
        String start = JsonStrings.startOf(written, ECHO).toLowerCase(Locale.ROOT);
        int at = start.matches("[\\w.-]*") ? -1 : error.indexOf(start);
        if (at < 0
                || !BEFORE_AN_ECHO
                        .matcher(error.substring(Math.max(0, at - 16), at))
                        .find()) {
            return error;
        }
        String text = JsonStrings.startOf(written, error.length()).toLowerCase(Locale.ROOT);
        int end = at;
        while (end < error.length() && end - at < text.length() && error.charAt(end) == text.charAt(end - at)) {
            end++;
        }
        boolean setOff =
                AFTER_AN_ECHO.matcher(error).region(end, error.length()).lookingAt();
        return setOff ? error.substring(0, at) + error.substring(end) : error;
    }

    /** Each string in a tree, with the key that it stands under. */
    private static Stream<Map.Entry<String, JsonNode>> strings(String key, JsonNode value) {
        if (value.isObject()) {
            return value.propertyStream().flatMap(field -> strings(field.getKey(), field.getValue()));
        }
        return value.isTextual()
                ? Stream.of(Map.entry(key, value))
                : value.valueStream().flatMap(element -> strings(key, element));
    }
}
