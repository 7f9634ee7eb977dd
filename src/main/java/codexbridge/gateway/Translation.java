package codexbridge.gateway;

import codexbridge.gateway.recovery.Attempt;
import codexbridge.gateway.recovery.Dispatch;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.TurnReader;
import codexbridge.responses.write.Outcome;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ReplyWriter;
import codexbridge.turn.Ending;
import codexbridge.turn.Failure;
import codexbridge.turn.History;
import codexbridge.turn.HistoryRepair;
import codexbridge.turn.Turn;
import codexbridge.upstream.Reply;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.ToolFit;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import codexbridge.wire.anthropic.AnthropicWire;
import codexbridge.wire.chat.ChatWire;
import codexbridge.wire.gemini.GeminiWire;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Has a model answer one request through its wire: read, repair, lower, send, parser, write. */
final class Translation implements Dispatch {
    private static final int MOST_CONTINUATIONS = 16;

    private final Attempt attempt;
    private final Model model;
    private final Wire wire;
    private final ProviderCall call;
    private final ReplyReview review;
    private final ToolFit fit;
    private final boolean defersTools;
    private final Request request;

    Translation(Attempt attempt, Wire wire, ProviderCall call) {
        this.attempt = attempt;
        this.model = attempt.model();
        this.wire = wire;
        this.call = call;
        Request asked = call.requestOf(attempt);
        Optional<Request> cachedSummary = asked.isCompaction() && attempt.mayOfferToolsForSummary()
                ? call.caches().withLastTools(asked, model)
                : Optional.empty();
        this.request = cachedSummary.orElse(asked);
        Turn.CacheUse cacheUse = cachedSummary.isPresent()
                ? Turn.CacheUse.READ
                : asked.isCompaction() || asked.isOneOff() ? Turn.CacheUse.NONE : Turn.CacheUse.READ_AND_WRITE;
        TurnReader reader = new TurnReader(request, call.filter());
        Turn whole = reader.turnFor(
                new HistoryRepair.Audience(
                        model.profile().name(),
                        wire.callIds(model),
                        model.mayHaveVision(),
                        wire.takesPdf() && model.mayHaveVision()),
                cacheUse);
        History history = whole.history();
        for (int cut = 0; cut < attempt.cuts(); cut++) {
            history = history.withoutOldestSteps();
        }
        this.review = call.review(attempt, reader.tools());
        this.fit = new ToolFit(
                whole.withHistory(history), model, attempt.request().policy().mayOmitInput());
        this.defersTools = fit.turn().tools().size() < whole.tools().size();
    }

    /** The wire that translates for this provider; null if its requests are relayed. */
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
        return wire.toProvider(fit.turn(), model).fittedTo(model, attempt.request()::conversation);
    }

    @Override
    public WireSettings settings() {
        return wire;
    }

    @Override
    public Outcome send(String key) {
        call.record()
                .sending(
                        fit.turn().history().messages().size(),
                        fit.turn().tools().size());
        if (defersTools) {
            call.record().mended("tools-deferred");
        }
        ReplyWriter writer =
                new ReplyWriter(call.stream(), review, model.profile().name(), model.id());
        ReplyParser parser = wire.fromProvider(model, writer);
        long sentAt = call.caches().now();
        Ending ending = null;
        try {
            ending = read(parser, key);
        } finally {
            if (ending != null || parser.usage() != null) {
                call.used(request, model, sentAt, parser.usage());
            } else {
                call.record().used(null);
            }
        }
        if (ending.stop() != Ending.Stop.COMPLETE) {
            call.record().note(ending.stop().name());
        }
        if (ending.stop() == Ending.Stop.OUTPUT_LIMIT) {
            call.explainCut(attempt, parser.usage());
        }
        return writer.finish(fit.restore(ending), parser.usage());
    }

    private Ending read(ReplyParser parser, String key) {
        WireRequest first = lowered();
        WireRequest next = first;
        for (int round = 0; round <= MOST_CONTINUATIONS; round++) {
            try (Reply reply = call.open(next, model, key)) {
                call.stream().header(Gateway.REASONING_INCLUDED, "true");
                call.stream().begin();
                boolean closed = call.read(reply, parser::accept);
                ObjectNode continuation = parser.continuation();
                if (continuation == null) {
                    return parser.end(closed);
                }
                next = first.with(continuation);
            }
        }
        throw Failure.truncated();
    }
}
