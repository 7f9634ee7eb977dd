package codexbridge.refusal;

import static java.util.Objects.requireNonNullElse;

import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** Reads limits out of an error's words. A number is one only if it stands with what it counts, or with a word of limit and no other unit. */
public final class NamedLimits {
    private static final String FIGURE =
            "(?<![\\w./-])(?<figure>\\d{1,3}(?:,\\d{3}){1,2}|\\d{1,9}|one|a single)(?![\\w/-]|[.,]\\d)";
    private static final Pattern NUMBER =
            Pattern.compile(FIGURE + "(?: ?(?:(?:input|output|completion|new|more) )?(?<unit>[a-z%]+))?");
    private static final Pattern LIMITING = Pattern.compile(
            "(\\b(limit|max\\w*|most|length|than|to|exceeds?|(above|over|beyond)(?: the)?|allowed|afford|is|of|and)|[>≤]|<=|\\[\\d,|最[大多]|超过)[\\s:='\"`(\\[为是]{0,4}$");
    private static final Pattern UNIT = Pattern.compile(
            "(image|picture|tool|function|token|byte|char|pixel|second|minute|hour|day|page|request|time|credit)\\w*|px|[kmg]i?b|%|x|of");

    private static final Pattern WINDOW = Pattern.compile(
            "(?:(?:max\\w*|available|configured|model's|exceeds?(?: the| model)?) (?:context |token |prompt |model |input )+(?:length|size|window|limit)|context[ _](?:length|size|window|limit)|n_ctx"
                    + "|max_model_len|tokens allowed|\\d (?:tokens )?>)[\\s:=(]{1,3}(?:is |of )?(?:only )?"
                    + "(\\d{1,3}(?:,\\d{3}){1,2}|\\d{1,9})(?![\\w]|[.,]\\d| ?\\+| (?:byte|char))");

    private NamedLimits() {}

    /** {@code things} is a pattern for what is counted. */
    public static LongStream of(String things, String words) {
        Matcher number = NUMBER.matcher(words);
        LongStream.Builder limits = LongStream.builder();
        while (number.find()) {
            String digits = number.group("figure").replace(",", "");
            long figure = Character.isDigit(digits.charAt(0)) ? Long.parseLong(digits) : 1;
            String unit = requireNonNullElse(number.group("unit"), "");
            String lead = words.substring(Math.max(0, number.start() - 24), number.start());
            // Some providers put an error's own number in brackets at its end.
            boolean isCode = lead.endsWith("(") && figure % 8 != 0 && words.startsWith(")", number.end());
            if (unit.matches("(" + things + ")s?")
                    || (!UNIT.matcher(unit).matches() && LIMITING.matcher(lead).find() && !isCode)) {
                limits.add(figure);
            }
        }
        return limits.build();
    }

    /** No smaller figure can be the limit of a prompt or an answer, and such figures are often statuses. */
    public static LongStream ofSize(String words) {
        return of("token|byte|character", words).filter(limit -> limit >= 1000);
    }

    /** The context window that the words of an overflow name, in tokens. Any larger figure is the prompt's. */
    public static OptionalLong window(String words) {
        return WINDOW.matcher(words)
                .results()
                .mapToLong(named -> Long.parseLong(named.group(1).replace(",", "")))
                .filter(tokens -> tokens >= 1000)
                .min();
    }
}
