package codexbridge.wire;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells from a provider's error, in any of the shapes in use, what kind of failure it is. */
public final class ProviderErrors {
    private static final int LONGEST_MESSAGE = 8_000;

    private static final Pattern OVERFLOW = Pattern.compile(
            "context_length_exceeded|exceeds the context window|maximum (context|prompt) length|exceeded model token limit"
                    + "|prompt (is )?too long|prompt exceeds max length|reduce the length of the messages|too large for model with"
                    + "|range of input length should be|context window exceeds limit|exceeds the available context size"
                    + "|greater than the context length|input token count.{0,80}exceeds the maximum|request_too_large|exceed context limit|^1261 ");
    private static final Pattern RATE_LIMIT =
            Pattern.compile("rate.?limit|too many requests|resource_exhausted|tokens per min");

    /** Waiting does not help with these, though some come as a 429 or a 400. */
    private static final Pattern KEY_OR_BALANCE = Pattern.compile(
            "insufficient_quota|usage_limit_reached|enforced_spend_limit_reached|api_key_invalid|api key not valid|invalid_api_key"
                    + "|insufficient balance|credit balance is too low|\"quotaid\":\"[^\"]*perday|^1113 ");

    private static final Map<String, Integer> STATUS_BY_TYPE = Map.of(
            "invalid_request_error", 400,
            "authentication_error", 401,
            "billing_error", 402,
            "permission_error", 403,
            "not_found_error", 404,
            "rate_limit_error", 429,
            "api_error", 500,
            "overloaded_error", 529);

    private ProviderErrors() {}

    /** For a response whose status is not 2xx. {@code retryAfter} is that header, or "". */
    public static Failure ofResponse(int status, String retryAfter, String body) {
        JsonNode parsed = Json.parse(body);
        if (status < 400) {
            return Failure.badRequest(
                    "it answered with a redirect (" + status + "), and a key never follows one. Correct the base URL.");
        }
        JsonNode error = errorIn(parsed.isArray() ? parsed.path(0) : parsed);
        String message = messageOf(error);
        return classify(status, error, message.isEmpty() ? wordsOf(body) : message, delayOf(retryAfter));
    }

    /** Throws if this part of a 2xx reply reports an error. */
    public static void rejectError(JsonNode payload) {
        JsonNode error = payload.path("error");
        if (error.size() > 0
                || !Json.string(payload, "error").isEmpty()
                || Json.string(payload, "object").equals("error")
                || payload.path("base_resp").path("status_code").asInt() != 0) {
            throw ofEvent(payload);
        }
    }

    /** For an error that came after a 2xx status. */
    public static Failure ofEvent(JsonNode payload) {
        JsonNode error = errorIn(payload);
        int code = error.path("code").asInt();
        int status = code >= 400 && code < 600 ? code : STATUS_BY_TYPE.getOrDefault(Json.string(error, "type"), 502);
        String message = messageOf(error);
        return classify(status, error, message.isEmpty() ? Json.text(error) : message, null);
    }

    /** A body that is not in an error's shape, on one line. A gateway's web page loses its markup. */
    private static String wordsOf(String body) {
        String text = body.stripLeading().startsWith("<")
                ? body.replaceAll("(?is)<(style|script)\\b.*?</\\1>|<[^>]*>", " ")
                : body;
        return text.replaceAll("\\s+", " ").strip();
    }

    private static JsonNode errorIn(JsonNode body) {
        if (body.path("error").isObject()) {
            return body.path("error");
        }
        return body.has("base_resp") ? body.path("base_resp") : body;
    }

    private static String messageOf(JsonNode error) {
        String message = Json.firstString(error, "message", "status_msg", "detail", "error");
        // A router puts the words of the provider behind it here.
        return (message + " " + Json.string(error.path("metadata"), "raw")).strip();
    }

    private static Failure classify(int status, JsonNode error, String message, @Nullable Duration retryAfter) {
        String clues = (error.path("code").asText() + " " + message + " " + Json.text(error)).toLowerCase(Locale.ROOT);
        Failure.Kind kind = status >= 500 || status == 408 ? Failure.Kind.PROVIDER_FAULT : Failure.Kind.BAD_REQUEST;
        int shown = status;
        if (status == 401
                || status == 402
                || status == 403
                || KEY_OR_BALANCE.matcher(clues).find()) {
            kind = Failure.Kind.KEY;
        } else if (status == 429 || RATE_LIMIT.matcher(clues).find()) {
            kind = Failure.Kind.RATE_LIMIT;
            shown = 429;
        } else if (OVERFLOW.matcher(clues).find()) {
            kind = Failure.Kind.OVERFLOW;
            shown = 400;
        }
        // Cut at a space, so that no half of a key escapes masking.
        String text = message.length() <= LONGEST_MESSAGE
                ? message
                : message.substring(0, message.lastIndexOf(' ', LONGEST_MESSAGE) + 1) + "…";
        return new Failure(
                kind,
                shown,
                Json.string(error, "code"),
                text.isEmpty() ? "HTTP " + status + " with no message" : text,
                retryAfter == null ? delayOf(error.findPath("retryDelay").asText()) : retryAfter);
    }

    /** Reads seconds ("3", "1.5s") or an HTTP date. */
    private static @Nullable Duration delayOf(String text) {
        if (text.matches("\\d{1,9}(\\.\\d+)?s?")) {
            return Duration.ofSeconds((long) Math.ceil(Double.parseDouble(text.replace("s", ""))));
        }
        if (text.isEmpty()) {
            return null;
        }
        try {
            Instant then = DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from);
            return Duration.ofSeconds(
                    Math.max(0, Duration.between(Instant.now(), then).toSeconds() + 1));
        } catch (DateTimeParseException neither) {
            return null;
        }
    }
}
