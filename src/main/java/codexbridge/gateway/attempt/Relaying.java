package codexbridge.gateway.attempt;

import codexbridge.gateway.log.TurnRecord;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.responses.read.ToolTable;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.RelayWriter;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ReplyWriter;
import codexbridge.responses.write.ResponseWriter;
import codexbridge.turn.ReplyEvent;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TokenLimits;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import codexbridge.wire.responses.Relay;
import codexbridge.wire.responses.ResponsesParser;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** An attempt for a server that reads the Responses API itself. */
record Relaying(Request request, Model model, ToolFilter filter, ResponsesParser.Form form) implements Dispatch {
    @Override
    public WireRequest toProvider() {
        return Relay.toProvider(
                        request.standalone(filter), model, request.caller().headers())
                .fittedTo(model, request::conversation);
    }

    @Override
    public WireSettings settings() {
        return new Relay();
    }

    @Override
    public void describeTo(TurnRecord record) {
        record.sending(
                request.input().size(),
                filter.relayed(request.body().path("tools")).size());
    }

    @Override
    public void accepted(Map<String, String> headers, EventStream stream) {
        headers.forEach((name, value) -> {
            if (name.startsWith("x-codex-")
                    || name.equals("x-request-id")
                    || name.equals(EventStream.REASONING_INCLUDED)) {
                stream.header(name, value);
            }
        });
        stream.keepAlive();
    }

    @Override
    public ResponseWriter writer(EventStream stream, Function<ToolTable, ReplyReview> review) {
        return form == ResponsesParser.Form.UNTOUCHED
                ? new RelayWriter(stream)
                : new ReplyWriter(
                        stream,
                        review.apply(new ToolTable(request, new ToolFilter(null, skipped -> {}))),
                        model.profile().name(),
                        model.id());
    }

    @Override
    public ReplyParser fromProvider(TokenLimits limits, Consumer<ReplyEvent> events) {
        return new ResponsesParser(form, model, limits, events);
    }
}
