package codexbridge.gateway.attempt;

import codexbridge.gateway.log.TurnRecord;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolTable;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ResponseWriter;
import codexbridge.turn.Ending;
import codexbridge.turn.ReplyEvent;
import codexbridge.wire.ReplyParser;
import codexbridge.wire.TokenLimits;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** An attempt in its provider's format, with the way back for the reply. */
public interface Dispatch {
    /** Makes one, and tells {@code record} of what it leaves out. */
    interface Factory {
        Dispatch of(Attempt attempt, TurnRecord record);
    }

    /** The client's request as it is to be carried. */
    Request request();

    /** What is sent, less the key. */
    WireRequest toProvider();

    WireSettings settings();

    /** Tells the record what is about to be sent. */
    void describeTo(TurnRecord record);

    /** For when the provider has taken the request, and answered with these headers. */
    void accepted(Map<String, String> headers, EventStream stream);

    ResponseWriter writer(EventStream stream, Function<ToolTable, ReplyReview> review);

    ReplyParser fromProvider(TokenLimits limits, Consumer<ReplyEvent> events);

    /** Words for the user on the parts of the request that have no place in the format. */
    default Collection<String> leftOut() {
        return List.of();
    }

    /** The ending with its calls as the client's tools know them. */
    default Ending restore(Ending ending) {
        return ending;
    }
}
