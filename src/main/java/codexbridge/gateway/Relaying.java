package codexbridge.gateway;

import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.responses.RelayWriter;
import codexbridge.responses.Request;
import codexbridge.responses.ToolFilter;
import codexbridge.turn.Failure;
import codexbridge.upstream.Reply;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.WireRequest;
import codexbridge.wire.relay.Relay;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Has a Responses provider answer one request, and passes its events on. */
record Relaying(Request request, ToolFilter filter, ProviderCall call) {
    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    void ask(Model model) {
        WireRequest lowered =
                Relay.lower(request.standalone(filter), model, request.caller().headers());
        call.record()
                .sending(request.input().size(), lowered.body().path("tools").size());
        try {
            passOn(lowered, model);
        } catch (Failure failure) {
            WireRequest mended = Relay.withoutUnverifiedReasoning(lowered, failure);
            if (mended == null || !call.mayStartOver()) {
                throw failure;
            }
            call.record().note("foreign-reasoning-refused");
            passOn(mended, model);
        }
    }

    private void passOn(WireRequest lowered, Model model) {
        RelayWriter writer = new RelayWriter(call.stream());
        try (Reply reply = call.open(lowered, model)) {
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
            Failure failure = ProviderErrors.ofEvent(event.path("response"));
            if (failure.kind() == Failure.Kind.OVERFLOW || !request.streams()) {
                throw failure;
            }
            call.record().failed(failure);
            error.put("message", call.mask().apply(Json.string(error, "message")));
        }
        return event;
    }
}
