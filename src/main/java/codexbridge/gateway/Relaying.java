package codexbridge.gateway;

import codexbridge.json.Json;
import codexbridge.provider.Refusals;
import codexbridge.responses.RelayWriter;
import codexbridge.responses.Request;
import codexbridge.turn.Failure;
import codexbridge.upstream.Reply;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.WireRequest;
import codexbridge.wire.relay.Relay;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Has a Responses provider answer one request, and passes its events on. */
record Relaying(Attempt attempt, ProviderCall call) implements Dispatch {
    @Override
    public WireRequest lowered() {
        Request request = attempt.edited();
        return Relay.lower(
                request.standalone(call.filter()),
                attempt.model(),
                request.caller().headers());
    }

    @Override
    public void send() {
        WireRequest lowered = lowered();
        call.record()
                .sending(
                        attempt.request().input().size(),
                        lowered.body().path("tools").size());
        RelayWriter writer = new RelayWriter(call.stream());
        try (Reply reply = call.open(lowered, attempt.model())) {
            reply.headers().forEach((name, value) -> {
                if (name.startsWith("x-codex-") || name.equals("x-request-id") || name.equals("x-reasoning-included")) {
                    call.stream().header(name, value);
                }
            });
            call.stream().keepAlive();
            call.read(reply, payload -> payload instanceof ObjectNode event && writer.accept(checked(event)));
            call.record().used(writer.usage());
        }
    }

    /** A failed response passes, with keys masked, unless it is ours to recover from or to turn into a status. */
    private ObjectNode checked(ObjectNode event) {
        String type = Json.string(event, "type");
        if (type.equals("error")) {
            throw ProviderErrors.ofEvent(event);
        }
        if (type.isEmpty()) {
            ProviderErrors.rejectError(event);
        }
        if (type.equals("response.failed") && event.path("response").path("error") instanceof ObjectNode error) {
            Failure said = ProviderErrors.ofEvent(event.path("response"));
            Failure failure =
                    Refusals.judge(said, attempt.model().profile().refusals().matching(said));
            if (failure.kind() == Failure.Kind.OVERFLOW || !attempt.request().streams()) {
                throw said;
            }
            call.record().failed(failure);
            error.put("message", call.mask().apply(Json.string(error, "message")));
        }
        return event;
    }
}
