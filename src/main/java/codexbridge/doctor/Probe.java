package codexbridge.doctor;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Ids;
import codexbridge.gateway.log.RequestLog;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.refusal.Refusals;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.UserNotices;
import codexbridge.server.Server;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.upstream.Reply;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** A Responses client of one adapter. */
record Probe(Upstream http, Server adapter, String token, Model model, Consumer<Long> firstTokenMillis) {
    private static final Duration LONGEST_ANSWER = Duration.ofMinutes(3);

    /** {@code response} is the finished response, or the error document; {@code events} is empty unless it was streamed. */
    record Answer(int status, JsonNode response, List<JsonNode> events, Optional<Failure> cause) {
        boolean blamesAccount() {
            return status != 200
                    && cause.filter(failure -> failure.kind() == Failure.Kind.ACCOUNT)
                            .isPresent();
        }

        FailureId failureId() {
            return cause.map(Failure::id).orElse(FailureId.NONE);
        }

        String advice() {
            return cause.map(Failure::advice).orElse("");
        }

        String error() {
            return Json.string(response.path("error"), "message");
        }

        List<JsonNode> items(String type) {
            return response.path("output")
                    .valueStream()
                    .filter(item -> Json.string(item, "type").equals(type))
                    .toList();
        }

        /** What the adapter has told the user. */
        List<String> notices() {
            return items("message").stream()
                    .filter(item -> UserNotices.isOne(InputItem.of(item)))
                    .map(item -> item.at("/content/0/text").asText().replace(UserNotices.of(""), ""))
                    .toList();
        }

        String text() {
            return items("message").stream()
                    .filter(message -> !UserNotices.isOne(InputItem.of(message)))
                    .flatMap(message -> message.path("content").valueStream())
                    .map(part -> Json.string(part, "text"))
                    .collect(joining());
        }
    }

    /** A streamed request, as Codex makes them, with one user message. */
    ObjectNode request(String prompt) {
        ObjectNode request =
                Json.object().put("model", model.id()).put("stream", true).put("store", false);
        request.putArray("input").addObject().put("role", "user").put("content", prompt);
        return request;
    }

    /** A completed answer, as Codex would get it, or what is left of a dud; anything else fails the check, with advice. */
    Answer ask(ObjectNode request) {
        Answer answer = send("/responses", request, LONGEST_ANSWER, "codex_doctor");
        if (answer.failureId() == FailureId.DUD) {
            return answer;
        }
        if (!answer.error().isEmpty()) {
            throw refusal(answer);
        }
        if (!Json.string(answer.response(), "status").equals("completed")) {
            String reason =
                    answer.response().path("incomplete_details").path("reason").asText("no reason given");
            throw Verdict.failure(
                    reason.equals("max_output_tokens") ? FailureId.CUT_SHORT : FailureId.NONE,
                    "the answer was cut short (" + reason + ")",
                    "raise max_output_tokens for the model in its profile.");
        }
        return answer;
    }

    Verdict.Failed refusal(Answer answer) {
        String advice = answer.advice();
        Verdict.Failed failed = Verdict.failure(
                List.of(200, 400, 422, 500).contains(answer.status()) ? FailureId.REFUSED : FailureId.NONE,
                (answer.status() == 200 ? "the stream failed: " : "HTTP " + answer.status() + ": ")
                        + Verdict.quote(
                                advice.isEmpty()
                                        ? answer.error()
                                        : answer.error().replace(Failure.FIX + advice, "")),
                advice.isEmpty()
                        ? new Refusals(model.profile()).adviceOn(answer.status(), answer.failureId(), answer.error())
                        : advice);
        return answer.blamesAccount() ? failed.ofTheAccount() : failed;
    }

    /** One command of Codex's web tool. */
    Answer search(String command, ObjectNode arguments) {
        ObjectNode request = Json.object();
        request.putObject("commands")
                .put("response_length", "short")
                .putArray(command)
                .add(arguments);
        return send("/alpha/search", request, LONGEST_ANSWER, "doctor");
    }

    /** Whatever the adapter answers a program within {@code patience}. */
    Answer send(ObjectNode request, Duration patience) {
        return send("/responses", request, patience, "doctor");
    }

    private Answer send(String route, ObjectNode request, Duration patience, String originator) {
        String id = Ids.fresh("probe");
        long start = System.nanoTime();
        List<JsonNode> events = new ArrayList<>();
        AtomicBoolean waiting = new AtomicBoolean(true);
        Cancellation deadline = new Cancellation();
        CompletableFuture.delayedExecutor(patience.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> deadline.cancel(Cancellation.Reason.INTERRUPTED));
        Upstream.Query query = new Upstream.Query(
                adapter.baseUrl() + route,
                Map.of("authorization", "Bearer " + token, RequestLog.REQUEST_ID, id, "originator", originator),
                request,
                patience.multipliedBy(2));
        try (Reply reply = http.send(query, deadline)) {
            if (!reply.isSuccess()) {
                return new Answer(
                        reply.status(),
                        Json.parse(reply.errorText()),
                        events,
                        adapter.log().failureOf(id));
            }
            boolean whole = reply.read(
                    event -> {
                        if (event.has("delta") && waiting.getAndSet(false)) {
                            firstTokenMillis.accept(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
                        }
                        events.add(event);
                        return false;
                    },
                    () -> {});
            if (!whole || events.isEmpty()) {
                throw Failure.truncated();
            }
            JsonNode last = events.get(events.size() - 1);
            Optional<Failure> cause = adapter.log().failureOf(id);
            // Codex is told of a refusal in events, where others get its status.
            boolean refused =
                    !originator.equals("doctor") && last.at("/response/output").isEmpty();
            return last.has("response")
                    ? new Answer(
                            refused ? cause.map(Failure::status).orElse(200) : 200,
                            last.path("response"),
                            events,
                            cause)
                    : new Answer(200, last, List.of(), cause);
        } catch (Failure failure) {
            if (deadline.reason() == null) {
                throw failure;
            }
            throw Verdict.failure(
                    "no end came within " + patience.toSeconds() + " s",
                    "check the provider's load, and timeout_seconds in the profile.");
        }
    }
}
