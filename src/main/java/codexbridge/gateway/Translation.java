package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.responses.ReplyWriter;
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
import org.jspecify.annotations.Nullable;

/** Has a model answer one request through its wire: read, repair, lower, send, lift, write. */
final class Translation implements Dispatch {
    private static final int MOST_CONTINUATIONS = 16;

    private final Model model;
    private final Wire wire;
    private final ProviderCall call;
    private final ToolTable tools;
    private final Turn turn;

    Translation(Attempt attempt, Wire wire, ProviderCall call) {
        this.model = attempt.model();
        this.wire = wire;
        this.call = call;
        TurnReader reader = new TurnReader(attempt.edited(), call.filter());
        Turn whole = reader.turnFor(
                new HistoryRepair.Audience(model.profile().name(), wire.callIds(model), model.mayHaveVision()));
        History history = whole.history();
        for (int cut = 0; cut < attempt.cuts(); cut++) {
            history = history.withoutOldestSteps();
        }
        this.tools = reader.tools();
        this.turn = whole.withHistory(history);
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

    @Override
    public WireRequest lowered() {
        return wire.lower(turn, model);
    }

    @Override
    public void send() {
        call.record().sending(turn.history().messages().size(), turn.tools().size());
        ReplyWriter writer =
                new ReplyWriter(call.stream(), tools, model.profile().name(), model.id());
        Wire.Lift lift = wire.lift(model, writer);
        WireRequest first = lowered();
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
