package codexbridge.refusal;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads from an error's lower-case words which fields of the request it is about. */
public final class BlamedFields {
    /** As OpenAI, Anthropic, Google, Groq, pydantic, zod, Ajv, Joi, serde, Go, Jackson, marshmallow and Python say it. */
    private static final Pattern UNKNOWN = Pattern.compile(
            "(unknown|unsupported|unexpected|unrecogni[sz]ed|extra|extraneous|additional|disallowed|no such|cannot find)[ _]?(request |body |keyword )?"
                    + "(param|field|name|key|arg|propert|input|forbidden|option|attribute)"
                    + "|(param\\w*|field|property|argument|key)\\W{1,3}[\\w.]{1,40}\\W{0,3} (is |are )?(un|not )(supported|known|recogni|allowed|permitted)"
                    + "|not support (the )?param|should not exist|\" is not allowed|(was|were) unexpected|未知(参数|字段)|不支持的?(参数|字段)");

    private static final String BEFORE_A_NAME =
            "['\"`\\[]|\\w\\.|\\b(param\\w*|fields?|arguments?|propert(y|ies)|keys?|supplied):? ";
    private static final String AFTER_A_NAME = "['\"`:]|\\.\\w| (is (not|un)|param|field)";

    private static final Pattern NOT_TAKEN = Pattern.compile(
            "(not|n't) (be |yet |currently )?(support|allow|permit|enabled|available|implemented|recogni|used|combined)|unsupported|unavailable|deprecated|in favou?r of|instead|不支持");
    private static final Pattern OF_A_VALUE = Pattern.compile("\\b(values?|variant|enum)\\b");

    private BlamedFields() {}

    /** Whether the provider does not know a field at all, as opposed to its value. */
    static boolean callsAFieldUnknown(String errorText) {
        return UNKNOWN.matcher(errorText).find();
    }

    /** Whether the error refuses the field as such, and not the value that was {@code sent} in it or a part of that. */
    public static boolean refusesAnyValue(String path, JsonNode sent, String errorText) {
        String field = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        Stream<String> parts = sent.isTextual() || sent.isNumber()
                ? Stream.of(Pattern.quote(sent.asText()))
                : sent.propertyStream().map(part -> field + "\\W{1,4}" + Pattern.quote(part.getKey()));
        if (parts.anyMatch(part -> Pattern.compile("(?i)(?<!\\w)" + part + "(?!\\w)")
                .matcher(errorText)
                .find())) {
            return false;
        }
        return callsAFieldUnknown(errorText)
                || (NOT_TAKEN.matcher(errorText).find()
                        && !OF_A_VALUE.matcher(errorText).find());
    }

    /** Those of these dotted paths that the error names. Of a field and one within it, only the inner one counts. */
    public static List<String> named(List<String> paths, String errorText) {
        List<String> named = paths.stream()
                .filter(path -> names(errorText, path.substring(path.lastIndexOf('.') + 1)))
                .toList();
        return named.stream()
                .filter(path -> named.stream().noneMatch(other -> other.startsWith(path + ".")))
                .toList();
    }

    /** Google writes fields in either of two styles. A name that is also an English word must be set off as a name. */
    private static boolean names(String errorText, String field) {
        String[] words = field.split("_|(?=[A-Z])", -1);
        String name = Arrays.stream(words)
                .map(word -> Pattern.quote(word.toLowerCase(Locale.ROOT)))
                .collect(joining("_?", "\\b", "\\b"));
        String marked =
                words.length > 1 ? name : "(" + BEFORE_A_NAME + ")" + name + "|" + name + "(" + AFTER_A_NAME + ")";
        return Pattern.compile(marked).matcher(errorText).find();
    }
}
