package codexbridge.responses.write;

import static java.util.Objects.requireNonNull;

import codexbridge.json.Json;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.time.Duration;

/** How a failure is shown to a client: the one place that maps causes to statuses and codes. */
public record FailureView(Failure failure) {

    /** Answers with an HTTP status and OpenAI's error shape. */
    public void answer(Recipient client) throws IOException {
        Duration delay = failure.retryAfter();
        if (delay != null) {
            client.header("retry-after", Long.toString(delay.toSeconds()));
        }
        if (failure.kind() == Failure.Kind.ACCOUNT || failure.kind() == Failure.Kind.BAD_REQUEST) {
            // OpenAI's SDKs would retry an empty account's 429, and pay again for an answer that was of no use.
            client.header("x-should-retry", "false");
        }
        ObjectNode body = Json.object();
        body.putObject("error")
                .put("message", failure.message())
                .put("type", type())
                .putNull("param")
                .put("code", code());
        client.answer(failure.status(), body);
    }

    /** With the provider's own status and body, and the headers that tell Codex of a plan's limits. */
    void answerAsItCame(Recipient client) throws IOException {
        Failure.Original original = requireNonNull(failure.original());
        original.headers().forEach((name, value) -> {
            if (name.matches("x-codex-[\\w-]+") && value.matches("[ -~]*")) {
                client.header(name, value);
            }
        });
        client.answer(original.status(), Json.copy(Json.parse(original.body())));
    }

    /**
     * Codex hides the text of a 500 or 429 and retries a 401, so it is told through {@code response.failed}. An unknown
     * response id is the exception: the status makes it send its whole history again.
     */
    boolean suitsAnEvent() {
        return failure.kind() != Failure.Kind.UNKNOWN_RESPONSE;
    }

    /** The {@code error} of a failed response. Its codes are the few that Codex and the SDKs act on. */
    ObjectNode eventError() {
        String code = switch (failure.kind()) {
            case BAD_REQUEST, UNKNOWN_MODEL, ACCOUNT, FORBIDDEN, UNKNOWN_RESPONSE -> "invalid_prompt";
            case RATE_LIMIT -> "rate_limit_exceeded";
            case OVERFLOW -> "context_length_exceeded";
            case PROVIDER_FAULT, UNREACHABLE, TIMEOUT, UNAVAILABLE, INTERNAL -> "server_error";
        };
        ObjectNode error = Json.object().put("code", code).put("message", failure.message());
        Duration delay = failure.retryAfter();
        if (delay != null) {
            error.put("message", failure.message() + " (try again in " + delay.toSeconds() + "s)");
            error.putObject("headers").put("retry-after", Long.toString(delay.toSeconds()));
        }
        return error;
    }

    /**
     * Goes before {@code response.failed}, which some clients take for an ordinary end. The Open Responses specification has
     * the facts in an object, and OpenAI's at the top.
     */
    static ObjectNode errorEvent(JsonNode error) {
        String code = error.path("code").asText("server_error");
        ObjectNode facts = Json.object()
                .put("code", code)
                .put("message", error.path("message").asText("the response failed"))
                .putNull("param");
        String type = switch (code) {
            case "server_error" -> code;
            case "rate_limit_exceeded" -> "rate_limit_error";
            default -> "invalid_request_error";
        };
        return Json.typed("error")
                .<ObjectNode>setAll(facts)
                .set("error", Json.typed(type).setAll(facts));
    }

    private String type() {
        if (failure.status() >= 500) {
            return "server_error";
        }
        return switch (failure.status()) {
            case 401 -> "authentication_error";
            case 403 -> "permission_error";
            case 429 -> "rate_limit_error";
            default -> "invalid_request_error";
        };
    }

    private String code() {
        String own = failure.code();
        return switch (failure.kind()) {
            case OVERFLOW -> "context_length_exceeded";
            case UNKNOWN_RESPONSE -> "previous_response_not_found";
            case RATE_LIMIT -> "rate_limit_exceeded";
            case TIMEOUT -> "upstream_timeout";
            case UNREACHABLE -> "upstream_unreachable";
            case ACCOUNT -> own.isEmpty() ? "invalid_api_key" : own;
            case BAD_REQUEST, UNKNOWN_MODEL, FORBIDDEN -> own.isEmpty() ? "invalid_request" : own;
            case PROVIDER_FAULT, UNAVAILABLE, INTERNAL -> own.isEmpty() ? "server_error" : own;
        };
    }
}
