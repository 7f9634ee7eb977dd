package codexbridge.refusal;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a provider's error, in any of the shapes in use. What it means is for the table of refusals to say. */
public final class ProviderErrors {
    private static final int LONGEST_MESSAGE = 8_000;
    /** A tag ends at the next bracket of either kind, so no text is searched twice. */
    private static final Pattern TAG = Pattern.compile("<(/?\\w*+)[^<>]*+>");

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

    /** For a response whose status is not 2xx. Its headers are by lower-case name. */
    public static Failure ofResponse(int status, Map<String, String> headers, String body) {
        JsonNode parsed = Json.parse(body);
        if (status < 400) {
            return new Failure(
                    Failure.Kind.BAD_REQUEST,
                    FailureId.WRONG_ADDRESS,
                    "it answered with a redirect (" + status + "), and a key never follows one. Correct the base URL.");
        }
        JsonNode error = errorIn(parsed.isArray() ? parsed.path(0) : parsed);
        String message = messageOf(error);
        return failureOf(
                status,
                error,
                message.isEmpty() ? wordsOf(body) : message,
                new Failure.Original(status, headers, body));
    }

    /** Throws if this part of a 2xx reply reports an error. */
    public static void rejectError(JsonNode payload) {
        JsonNode error = payload.path("error");
        if (error.size() > 0
                || !Json.string(payload, "error").isEmpty()
                || error.asBoolean()
                || Json.firstString(payload, "object", "type").equals("error")
                || payload.path("base_resp").path("status_code").asInt() != 0) {
            throw ofEvent(payload);
        }
    }

    /** For an error that came after a 2xx status. */
    public static Failure ofEvent(JsonNode payload) {
        JsonNode error = errorIn(payload);
        int code = payload.path("status_code")
                .asInt(error.path(error.has("status_code") ? "status_code" : "code")
                        .asInt());
        int status = code >= 400 && code < 600 ? code : STATUS_BY_TYPE.getOrDefault(Json.string(error, "type"), 502);
        String message = messageOf(error);
        Map<String, String> headers = new HashMap<>();
        payload.path("headers")
                .forEachEntry((name, value) -> headers.put(name.toLowerCase(Locale.ROOT), value.asText()));
        return failureOf(
                status,
                error,
                message.isEmpty() ? Json.text(error) : message,
                code == status ? new Failure.Original(status, headers, Json.text(Json.object("error", error))) : null);
    }

    /** A body that is not in an error's shape, on one line. A gateway's web page loses its markup. */
    private static String wordsOf(String body) {
        return (body.stripLeading().startsWith("<") ? withoutMarkup(body) : body)
                .replaceAll("\\s+", " ")
                .strip();
    }

    private static String withoutMarkup(String page) {
        StringBuilder text = new StringBuilder();
        Matcher tag = TAG.matcher(page);
        String inside = "";
        for (int done = 0; done < page.length(); ) {
            boolean found = tag.find();
            text.append(inside.isEmpty() ? page.substring(done, found ? tag.start() : page.length()) : "")
                    .append(' ');
            done = found ? tag.end() : page.length();
            String name = found ? tag.group(1).toLowerCase(Locale.ROOT) : "";
            if (inside.isEmpty() ? name.equals("style") || name.equals("script") : name.equals("/" + inside)) {
                inside = inside.isEmpty() ? name : "";
            }
        }
        return text.toString();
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

    private static Failure failureOf(int status, JsonNode error, String message, Failure.@Nullable Original original) {
        String errorText = ErrorText.of(error, message);

        // Cut at a space, so that no half of a key escapes masking.
        String text = message.length() <= LONGEST_MESSAGE
                ? message
                : message.substring(0, message.lastIndexOf(' ', LONGEST_MESSAGE) + 1) + "…";
        return Failure.ofProvider(
                status,
                Json.string(error, "code"),
                text,
                RetryDelays.of(original == null ? Map.of() : original.headers(), error),
                errorText,
                original);
    }
}
