package codexbridge.refusal;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads how long a provider wants a client to wait, wherever it says so. */
final class RetryDelays {
    private static final String UNIT =
            "ms|milliseconds?|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?|mo|months?|years?|秒|分钟|小时|天";
    private static final Pattern AMOUNT =
            Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?|\\b(?:an?|one)(?= )) ?(" + UNIT + "|$)(?![a-z])");
    private static final Pattern IN_WORDS = Pattern.compile(
            "(?:(?:again|retry|resets?|renews?|renewed|available) (?:in|after)|wait(?: for)?|请在?)\\s?(?:about |approximately |~)?"
                    + "((?:(?:\\d{1,9}(?:\\.\\d{1,9})? ?|an? |one )(?:" + UNIT + ")(?![a-z])(?:,? and |,? )?){1,4})");

    private RetryDelays() {}

    /** In whole seconds; null if it does not say. {@code headers} are by lower-case name. */
    static @Nullable Duration of(Map<String, String> headers, JsonNode error) {
        long resetsAt = error.path("resets_at").asLong();
        return Stream.of(
                        headers.containsKey("retry-after-ms") ? headers.get("retry-after-ms") + "ms" : "",
                        headers.getOrDefault("retry-after", ""),
                        error.path("headers").path("retry-after").asText(),
                        error.findPath("retryDelay").asText(),
                        error.path("resets_in_seconds").asText(""),
                        resetsAt > 0
                                ? Long.toString(
                                        Math.max(0, resetsAt - Instant.now().getEpochSecond()))
                                : "")
                .map(RetryDelays::parse)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** As {@link #of}, from a sentence such as "try again in 2s". */
    static @Nullable Duration inWords(String words) {
        Matcher delay = IN_WORDS.matcher(words);
        return delay.find() ? parse(delay.group(1)) : null;
    }

    /** Reads "3", "1.5s", "7m12s", "2 days and an hour" or an HTTP date. */
    private static @Nullable Duration parse(String text) {
        if (text.isEmpty()) {
            return null;
        }
        try {
            Instant then = DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from);
            return Duration.ofSeconds(
                    Math.max(0, Duration.between(Instant.now(), then).toSeconds() + 1));
        } catch (DateTimeParseException noDate) {
            List<MatchResult> amounts = AMOUNT.matcher(text).results().toList();
            return amounts.isEmpty() || amounts.get(0).start() > 0
                    ? null
                    : Duration.ofSeconds((long) Math.ceil(
                            amounts.stream().mapToDouble(RetryDelays::secondsOf).sum()));
        }
    }

    private static double secondsOf(MatchResult amount) {
        double count = Character.isDigit(amount.group(1).charAt(0)) ? Double.parseDouble(amount.group(1)) : 1;
        return count
                * switch (amount.group(2).replaceFirst("(?<=..)s$", "")) {
                    case "ms", "millisecond" -> 0.001;
                    case "m", "min", "minute", "分钟" -> 60;
                    case "h", "hr", "hour", "小时" -> 3_600;
                    case "d", "day", "天" -> 86_400;
                    case "w", "week" -> 7 * 86_400;
                    case "mo", "month" -> 30 * 86_400;
                    case "year" -> 365 * 86_400;
                    default -> 1;
                };
    }
}
