package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.provider.Profile;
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
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.anthropic.AnthropicWire;
import codexbridge.wire.chat.ChatWire;
import codexbridge.wire.gemini.GeminiWire;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Has a model answer one request through its wire: read, repair, lower, send, lift, write. */
final class Translation {
    private static final Pattern ABOUT_PICTURES =
            Pattern.compile("(?i)image|vision|multi.?modal|content.{0,40}must be a string");
    private static final int MOST_CONTINUATIONS = 16;

    private final Request request;
    private final ToolFilter filter;
    private final ProviderCall call;

    /** Kept for the next provider on a failover. */
    private @Nullable TurnReader reader;

    Translation(Request request, ToolFilter filter, ProviderCall call) {
        this.request = request;
        this.filter = filter;
        this.call = call;
    }

    /** Null for a provider whose requests are relayed. */
    static @Nullable Wire wireOf(Profile profile) {
        return switch (profile.protocol()) {
            case CHAT -> new ChatWire();
            case ANTHROPIC -> new AnthropicWire();
            case GEMINI -> new GeminiWire();
            case RESPONSES, AZURE -> null;
        };
    }

    /**
     * Returns once the response has ended, or throws a {@link Failure} and leaves it open. Two refusals would come back on every
     * later turn, so the request is mended and sent again.
     */
    void ask(Model model, Wire wire) {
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
                } else if (pictures && mayDropPictures(model) && read.hasPictures() && refusesPictures(failure)) {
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

    /** Codex cannot take a picture back out of its history. Other clients can, so they hear why a model with vision refused it. */
    private boolean mayDropPictures(Model model) {
        return !model.hasKnownVision() || request.caller().isCodex();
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
}
