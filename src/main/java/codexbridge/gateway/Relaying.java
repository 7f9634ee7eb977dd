package codexbridge.gateway;

import codexbridge.base.Printable;
import codexbridge.gateway.recovery.Attempt;
import codexbridge.gateway.recovery.Dispatch;
import codexbridge.json.Json;
import codexbridge.provider.Refusals;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.responses.read.ToolTable;
import codexbridge.responses.write.Outcome;
import codexbridge.responses.write.RelayWriter;
import codexbridge.turn.Failure;
import codexbridge.upstream.Reply;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import codexbridge.wire.responses.Relay;
import codexbridge.wire.responses.WholeReply;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Has a Responses provider answer one request, and passes its events on. */
record Relaying(Attempt attempt, ProviderCall call) implements Dispatch {
    @Override
    public WireRequest lowered() {
        Request request = call.requestOf(attempt);
        if (request.policy().translatesForRelays() && attempt.model().mayLackCodexForms()) {
            request = request.with(HistoryEdits.withoutPhases(request.input()));
        }
        ObjectNode body = request.standalone(call.filter());
        Long limit = attempt.model().outputLimit(null);
        if (request.policy().translatesForRelays() && limit != null && !body.has("max_output_tokens")) {
            body.put("max_output_tokens", limit);
        }
        return Relay.toProvider(body, attempt.model(), request.caller().headers())
                .fittedTo(attempt.model(), request::conversation);
    }

    @Override
    public WireSettings settings() {
        return new Relay();
    }

    @Override
    public Outcome send(String key) {
        WireRequest lowered = lowered();
        long sentAt = call.caches().now();
        call.record()
                .sending(
                        attempt.request().input().size(),
                        lowered.body().path("tools").size());
        Request request = attempt.request();
        RelayWriter writer = new RelayWriter(
                call.stream(),
                request.policy().reviewsReplies()
                        ? call.review(attempt, new ToolTable(request, new ToolFilter(null, skipped -> {})))
                        : null);
        try (Reply reply = call.open(lowered, attempt.model(), key)) {
            reply.headers().forEach((name, value) -> {
                if (name.startsWith("x-codex-")
                        || name.equals("x-request-id")
                        || name.equals(Gateway.REASONING_INCLUDED)) {
                    call.stream().header(name, value);
                }
            });
            call.stream().keepAlive();
            if (request.policy().reviewsReplies()) {
                WholeReply whole = new WholeReply(
                        attempt.model().mayNeedTranslation(), event -> writer.accept(checked(event, sentAt)));
                if (call.read(reply, whole::accept)) {
                    whole.close();
                }
            } else {
                call.read(
                        reply, payload -> payload instanceof ObjectNode event && writer.accept(checked(event, sentAt)));
            }
            return writer.outcome();
        }
    }

    /** A failed response passes, with keys masked, unless it is ours to recover from or to turn into a status. */
    private ObjectNode checked(ObjectNode event, long sentAt) {
        String type = Json.string(event, "type");
        if (type.isEmpty() || RelayWriter.isTerminal(type)) {
            call.used(call.requestOf(attempt), attempt.model(), sentAt, RelayWriter.usageIn(event));
        }
        if (RelayWriter.isCutOff(type.isEmpty() ? event : event.path("response"))) {
            call.explainCut(attempt, RelayWriter.usageIn(event));
        }
        if (type.equals("error")) {
            throw ProviderErrors.ofEvent(event);
        }
        if (type.isEmpty()) {
            ProviderErrors.rejectError(event);
        }
        if (type.equals("response.failed") && event.path("response").path("error") instanceof ObjectNode error) {
            Failure said = ProviderErrors.ofEvent(event.path("response"));
            Refusals.Diagnosis diagnosis = attempt.diagnose(said);
            Failure failure = diagnosis.failure();
            // Codex would retry any code that it does not know, at once.
            boolean ours = attempt.request().policy().errorsAsEvents()
                    && (failure.kind() != said.kind() || !diagnosis.remedies().isEmpty());
            if (ours
                    || (call.hasSpares() && call.stream().canRetry())
                    || failure.kind() == Failure.Kind.OVERFLOW
                    || !attempt.request().streams()) {
                throw said;
            }
            call.record().failed(failure);
            error.put("message", call.mask().apply(Printable.of(Json.string(error, "message"))));
        }
        return event;
    }
}
