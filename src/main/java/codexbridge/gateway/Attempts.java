package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.config.Model;
import codexbridge.config.Profile;
import codexbridge.json.Json;
import codexbridge.responses.RelayWriter;
import codexbridge.responses.ReplyWriter;
import codexbridge.responses.Request;
import codexbridge.responses.ToolFilter;
import codexbridge.responses.ToolTable;
import codexbridge.responses.TurnReader;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.History;
import codexbridge.turn.HistoryRepair;
import codexbridge.turn.Turn;
import codexbridge.turn.Usage;
import codexbridge.upstream.Reply;
import codexbridge.wire.ProviderErrors;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.anthropic.AnthropicWire;
import codexbridge.wire.chat.ChatWire;
import codexbridge.wire.gemini.GeminiWire;
import codexbridge.wire.relay.Relay;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Has one model answer one request: read, repair, lower, send, lift, write; or, for a relay, send and pass on. */
final class Attempts {
    private static final Pattern ABOUT_PICTURES =
            Pattern.compile("(?i)image|vision|multi.?modal|content.{0,40}must be a string");
    private static final int MOST_CONTINUATIONS = 16;

    private final Request request;
    private final ToolFilter filter;
    private final ProviderCall call;
    private @Nullable TurnReader reader;

    Attempts(Request request, ToolFilter filter, ProviderCall call) {
        this.request = request;
        this.filter = filter;
        this.call = call;
    }

    Request request() {
        return request;
    }

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    void ask(Model model) {
        call.record().asking(model);
        String problem = model.profile().problem();
        if (problem != null) {
            throw new Failure(Failure.Kind.KEY, problem);
        }
        Wire wire = wireOf(model.profile());
        if (wire == null) {
            relay(model);
        } else {
            translate(model, wire);
        }
    }

    /** Null for a provider whose requests are relayed. */
    static @Nullable Wire wireOf(Profile profile) {
        return switch (profile.wire()) {
            case CHAT -> new ChatWire();
            case ANTHROPIC -> new AnthropicWire();
            case GEMINI -> new GeminiWire();
            case RESPONSES, AZURE -> null;
        };
    }

    /** Two refusals would come back on every later turn, so the request is mended and sent again. */
    private void translate(Model model, Wire wire) {
        if (reader == null) {
            reader = new TurnReader(request, filter);
        }
        TurnReader read = reader;
        String provider = model.profile().name();
        boolean pictures = model.mayHaveVision();
        Turn turn = read.turnFor(new HistoryRepair.Audience(provider, wire.callIds(model), pictures));
        while (true) {
            try {
                exchange(model, wire, turn, read.tools());
                return;
            } catch (Failure failure) {
                History shorter = turn.history().withoutOldestSteps();
                if (!call.mayStartOver()) {
                    throw failure;
                } else if (pictures && !model.hasKnownVision() && read.hasPictures() && refusesPictures(failure)) {
                    call.record().note("pictures-refused");
                    pictures = false;
                    turn = read.turnFor(new HistoryRepair.Audience(provider, wire.callIds(model), false));
                } else if (failure.kind() == Failure.Kind.OVERFLOW
                        && request.isCompaction()
                        && shorter.messages().size() < turn.history().messages().size()) {
                    call.record().note("summary-of-newer-steps");
                    turn = turn.withHistory(shorter);
                } else {
                    throw failure;
                }
            }
        }
    }

    private static boolean refusesPictures(Failure failure) {
        return (failure.kind() == Failure.Kind.BAD_REQUEST || failure.status() == 500)
                && ABOUT_PICTURES.matcher(failure.message()).find();
    }

    private void exchange(Model model, Wire wire, Turn turn, ToolTable tools) {
        call.record().sending(turn.history().messages().size(), turn.tools().size());
        ReplyWriter writer =
                new ReplyWriter(call.stream(), tools, model.profile().name(), model.id());
        Wire.Lift lift = wire.lift(model, writer);
        WireRequest first = wire.lower(turn, model);
        WireRequest next = first;
        for (int round = 0; round <= MOST_CONTINUATIONS; round++) {
            try (Reply reply = call.open(next, model)) {
                call.stream().begin();
                boolean closed = call.read(reply, lift::accept);
                ObjectNode continuation = lift.continuation();
                if (continuation == null) {
                    finish(writer, lift.end(closed));
                    return;
                }
                next = first.with(continuation);
            }
        }
        throw Failure.truncated();
    }

    private void finish(ReplyWriter writer, Ending ending) {
        call.record().used(requireNonNullElse(ending.usage(), Usage.NONE));
        if (ending.stop() != Ending.Stop.COMPLETE) {
            call.record().note(ending.stop().name());
        }
        writer.finish(ending);
        if (writer.leakedCallMarkup()) {
            call.record().note("call-markup-in-text");
        }
    }

    private void relay(Model model) {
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
