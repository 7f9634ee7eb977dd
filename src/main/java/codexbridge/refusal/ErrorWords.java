package codexbridge.refusal;

import static java.util.stream.Collectors.joining;

import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A provider's own words in an error, in lower case. What it quotes, such as a prompt or the model's output, is no evidence.
 *
 * @param said less what is certain to be a quotation; a profile's own rows read this
 * @param named also less all that stands in quotes, unless it is a single name, as of a field or a level
 * @param bare also less those names, since a tool may be called anything; what an error means is read from this
 */
record ErrorWords(String said, String named, String bare) {
    /** Stands between the strings of an error. No quotation goes past it. */
    public static final String BREAK = "\u001f";

    private static final int LONGEST = 4_000;
    private static final Pattern OPENING = Pattern.compile("(?<![\\w.!?)\\]}'\"`])['\"`]");
    private static final Pattern ONE_WORD = Pattern.compile("(['\"`])([^\\s'\"`]\\S{0,200}?)??\\1(?![\\w`])");
    private static final Pattern NAME = Pattern.compile("[\\w.\\[\\]$:-]*");
    private static final Pattern PART_OF_A_REQUEST = Pattern.compile("max_?\\w{0,12}tokens|inputs?|messages");

    /** After these, the quotes hold the error of a provider behind a gateway. */
    private static final Pattern WRAPPING = Pattern.compile(
            "(['\"](message|msg|error|detail|code|type|status|reason)\\\\?['\"]: ?|\\b(message|msg|error|code)=|\\b(upstream|provider|backend)[\\w ]{0,20}: ?)$");

    private static final Pattern AFTER_A_KEY = Pattern.compile("['\"]: ?$");

    /** {@code errorText} is a {@link Failure}'s. */
    static ErrorWords of(String errorText) {
        return new ErrorWords(
                joined(errorText, sentence -> sentence),
                joined(errorText, sentence -> withoutQuotations(sentence, NAME)),
                joined(errorText, sentence -> withoutQuotations(sentence, PART_OF_A_REQUEST)));
    }

    /** For a message of ours that has the provider's within it, in quotes. */
    static ErrorWords uncut(String message) {
        return new ErrorWords(message, message, message);
    }

    private static String joined(String errorText, UnaryOperator<String> cut) {
        String all = Stream.of(errorText.split(BREAK, -1)).map(cut).collect(joining(" "));
        return all.substring(0, Math.min(all.length(), LONGEST));
    }

    private static String withoutQuotations(String written, Pattern kept) {
        String text = written.replaceAll("[“”「」]", "\"").replaceAll("[‘’]", "'");
        StringBuilder own = new StringBuilder();
        Matcher opening = OPENING.matcher(text);
        int done = 0;
        for (int from = 0; own.length() < LONGEST && opening.find(from); ) {
            int start = opening.start();
            String lead = text.substring(Math.max(0, start - 40), start);
            if (WRAPPING.matcher(lead).find()) {
                from = start + 1;
                continue;
            }
            Matcher word = ONE_WORD.matcher(text).region(start, text.length());
            boolean single = word.lookingAt();
            from = single
                    ? word.end()
                    : endOf(text, start, AFTER_A_KEY.matcher(lead).find());
            boolean stays =
                    single && kept.matcher(text.substring(start + 1, from - 1)).matches();
            own.append(text, done, stays ? from : start).append(stays ? "" : "''");
            done = from;
        }
        return own.append(text, done, text.length()).toString();
    }

    /** A quotation may have quotes of its own, so it ends at the last; but a value in a printed table ends at the next entry. */
    private static int endOf(String text, int start, boolean inTable) {
        Stream<Integer> ends = Pattern.compile(text.charAt(start) + (inTable ? "(?=, ?['\"]|})" : "(?!\\w)"))
                .matcher(text)
                .region(start + 1, text.length())
                .results()
                .map(MatchResult::end);
        return (inTable ? ends.findFirst() : ends.reduce((earlier, later) -> later)).orElse(text.length());
    }
}
