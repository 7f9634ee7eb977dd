package codexbridge.gateway.attempt;

import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.responses.read.ToolTable;
import codexbridge.responses.read.TurnReader;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ReplyWriter;
import codexbridge.responses.write.ResponseWriter;
import codexbridge.turn.Ending;
import codexbridge.turn.HistoryRepair;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TokenLimits;
import codexbridge.wire.ToolFit;
import codexbridge.wire.Wire;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** An attempt for a wire: read into the neutral form, repaired, and fitted to the model. */
final class Translation implements Dispatch {
    private final Model model;
    private final Wire wire;
    private final Request request;
    private final ToolTable tools;
    private final ToolFit fit;
    private final Set<String> leftOut;
    private final boolean defersTools;

    Translation(Attempt attempt, Request asked, Wire wire, ToolFilter filter, PromptCaches caches) {
        this.model = attempt.model();
        this.wire = wire;
        Optional<Request> cachedSummary = asked.isCompaction() && attempt.mayOfferToolsForSummary()
                ? caches.withLastTools(asked, model)
                : Optional.empty();
        this.request = cachedSummary.orElse(asked);
        Turn.CacheUse cacheUse = cachedSummary.isPresent()
                ? Turn.CacheUse.READ
                : asked.isCompaction() || asked.isOneOff() ? Turn.CacheUse.NONE : Turn.CacheUse.READ_AND_WRITE;
        TurnReader reader = new TurnReader(request, attempt.policy(), filter);
        Turn whole = reader.turnFor(
                new HistoryRepair.Audience(model.profile().name(), wire.callIds(model)),
                media -> model.mayHaveVision() ? wire.objectionTo(media, model) : "this model takes only text",
                cacheUse);
        this.leftOut = reader.notices();

        this.tools = reader.tools();
        this.fit =
                new ToolFit(whole, model, attempt.policy().mayOmit(), reader.describesFoundTools() && whole.hasTools());
        this.defersTools = fit.turn().tools().size() < whole.tools().size();
    }

    @Override
    public Request request() {
        return request;
    }

    @Override
    public WireRequest toProvider() {
        return wire.toProvider(fit.turn(), model).fittedTo(model, request::conversation);
    }

    @Override
    public WireSettings settings() {
        return wire;
    }

    @Override
    public Collection<String> leftOut() {
        return leftOut;
    }

    @Override
    public void describeTo(TurnRecord record) {
        record.sending(
                fit.turn().history().messages().size(), fit.turn().tools().size());
        if (defersTools) {
            record.mended("tools-deferred");
        }
    }

    @Override
    public void accepted(Map<String, String> headers, EventStream stream) {
        stream.header(EventStream.REASONING_INCLUDED, "true");
        stream.begin();
    }

    @Override
    public ResponseWriter writer(EventStream stream, Function<ToolTable, ReplyReview> review) {
        return new ReplyWriter(stream, review.apply(tools), model.profile().name(), model.id());
    }

    @Override
    public ReplyParser fromProvider(TokenLimits limits, Consumer<ReplyEvent> events) {
        return wire.fromProvider(model, events);
    }

    @Override
    public Ending restore(Ending ending) {
        return fit.restore(ending);
    }
}
