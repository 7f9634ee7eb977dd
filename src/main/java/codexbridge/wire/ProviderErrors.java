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
import org.jspecify.annotations.Nullable;

/** Reads a provider's error, in any of the shapes in use. What it means is for the table of refusals to say. */
public final class ProviderErrors {
    private static final int LONGEST_MESSAGE = 8_000;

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
        return failureOf(status, error, message.isEmpty() ? wordsOf(body) : message, delayOf(retryAfter));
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
        return failureOf(status, error, message.isEmpty() ? Json.text(error) : message, null);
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

    private static Failure failureOf(int status, JsonNode error, String message, @Nullable Duration retryAfter) {
        String clues = (error.path("code").asText() + " " + message + " " + Json.text(error)).toLowerCase(Locale.ROOT);

        // Cut at a space, so that no half of a key escapes masking.
        String text = message.length() <= LONGEST_MESSAGE
                ? message
                : message.substring(0, message.lastIndexOf(' ', LONGEST_MESSAGE) + 1) + "…";
        return Failure.said(
                status,
                Json.string(error, "code"),
                text.isEmpty() ? "HTTP " + status + " with no message" : text,
                retryAfter == null ? delayOf(error.findPath("retryDelay").asText()) : retryAfter,
                clues);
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
