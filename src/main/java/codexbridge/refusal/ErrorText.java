package codexbridge.refusal;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Gathers an error's sentences, without the names of its own fields, and without what its shape marks as a quotation. */
final class ErrorText {
    private static final int LONGEST = 64_000;

    /** Where an error quotes the request or the model. */
    private static final Set<String> QUOTES = Set.copyOf(Lists.words("""
            input body failed_generation flagged_input generated_text prompt arguments received value request_id"""));

    /** Where it names a field of the request. */
    private static final Set<String> NAMES =
            Set.of("param", "loc", "path", "field", "key", "keys", "property", "additionalProperty");

    private static final Pattern GENERAL_TYPE = Pattern.compile("(?i)^(invalid_request_error|bad ?request(error)?)$");

    /** The first group of each stays, and the rest goes. */
    private static final List<Pattern> ASIDES = Stream.of(
                    // A server that cannot parse its model's output quotes it, with no sure end.
                    "(\\braw(?:=| output)|\\blast read|\\bmodel output:|parse input at pos).*",
                    "((?:pars|decod|invalid|malformed)[^:=]{0,40}(?:tool|function) (?:call|arg)(?!\\w* id)[^:=]{0,60}[:=]).*",
                    // An excerpt from the middle of a text.
                    "([\\s:=])(?:\\.\\.\\.|…)[^\\s.].{0,400}?(?:\\.\\.\\.|…)",
                    // Pydantic's echo of a value, once it has been printed.
                    "()'input': .*?(?=\\{'type': '\\w+', 'loc'|$)",
                    "()input_value=.*?(?=, input_type=|$)",
                    // The names of a client's tools, formats and properties.
                    "(\\b(?:function|tool|schema|model|response_format)(?: name)? )(['\"`])[\\w.:/-]{1,200}\\2",
                    "([.'/]properties)(?:[./\\[]|', ')[^\\s.'/\\]]{1,200}",
                    // Lists of the fields that would have been right.
                    "(unknown field .{1,60}, )expected .*",
                    "()\\b(?:supported|allowed|valid|accepted|known) (?:param\\w*|fields|keys|arguments|properties)(?: are:?|:).*")
            .map(aside -> Pattern.compile("(?is)" + aside))
            .toList();

    private ErrorText() {}

    /** In lower case, as {@link ErrorWords} reads it. {@code message} stands in for an error that is no object. */
    static String of(JsonNode error, String message) {
        StringBuilder said = new StringBuilder(error.path("code").asText(""));
        collect(error.isObject() ? error : TextNode.valueOf(message), false, said);
        return said.append(ErrorWords.BREAK).toString().toLowerCase(Locale.ROOT);
    }

    private static void collect(JsonNode value, boolean isName, StringBuilder words) {
        if (value.isTextual() && words.length() < LONGEST) {
            collect(JsonStrings.startOf(value, LONGEST).replace(ErrorWords.BREAK, " "), isName, words);
        } else if (value.isArray()) {
            value.forEach(element -> collect(element, isName, words));
        }
        for (Map.Entry<String, JsonNode> field : value.properties()) {
            if (QUOTES.contains(field.getKey())) {
                continue;
            }
            // Form libraries list their sentences under the name of the field.
            if (field.getValue().path(0).asText().contains(" ")) {
                collect(field.getKey(), true, words);
            }
            collect(field.getValue(), NAMES.contains(field.getKey()), words);
        }
    }

    /** A gateway may put the error of the provider behind it into a sentence of its own. */
    private static void collect(String text, boolean isName, StringBuilder words) {
        int open = text.indexOf('{');
        int close = text.lastIndexOf('}') + 1;
        JsonNode inner = open >= 0 && open < close ? Json.parse(text.substring(open, close)) : Json.missing();
        String lead = text.substring(0, Math.max(0, open));
        if (inner.has("error") && withoutAsides(lead + "{").endsWith("{") && !lead.matches("(?s).*[^b]['\"`]")) {
            words.append(ErrorWords.BREAK).append(lead);
            collect(inner, false, words);
            words.append(ErrorWords.BREAK).append(withoutAsides(text.substring(close)));
        } else {
            String own = withoutAsides(GENERAL_TYPE.matcher(text).replaceFirst(""));
            words.append(ErrorWords.BREAK).append(isName ? "'" + own + "'" : own);
        }
    }

    private static String withoutAsides(String text) {
        String own = text;
        for (Pattern aside : ASIDES) {
            own = aside.matcher(own).replaceAll("$1");
        }
        return own;
    }
}
