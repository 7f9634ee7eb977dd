package codexbridge.gateway;

import codexbridge.gateway.attempt.Dispatcher;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.InputPolicy;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.responses.read.TurnReader;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.responses.write.Recipient;
import codexbridge.responses.write.ReplyReview;
import codexbridge.responses.write.ReplyStyle;
import codexbridge.responses.write.ReplyWriter;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Ending;
import codexbridge.turn.HistoryRepair;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import codexbridge.turn.Usage;
import codexbridge.wire.ToolFit;
import codexbridge.wire.Wire;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/** Takes a made-up turn through translation, in memory, so that the first real one finds its classes ready. */
public final class Preloader implements Recipient {
    private static final String REQUEST = """
            {"stream": true, "instructions": "a", "tools": [{"type": "function", "name": "f"}, {"type": "custom", "name": "c"}], "input": [
              "b", {"type": "function_call", "call_id": "1", "name": "f"}, {"type": "function_call_output", "call_id": "1"}]}""";

    private Preloader() {}

    public static void of(Model model) {
        Wire wire = Dispatcher.wireOf(model.profile());
        if (wire == null) {
            return;
        }
        Request request = AdapterNotes.withHints(
                Request.of(Json.parse(REQUEST), new Caller("", Map.of("originator", "codex"), false)), note -> {});
        TurnReader reader = new TurnReader(request, InputPolicy.OMIT, new ToolFilter(null, skipped -> {}));
        Turn turn = reader.turnFor(
                new HistoryRepair.Audience("", wire.callIds(model)), media -> "", Turn.CacheUse.READ_AND_WRITE);
        wire.toProvider(new ToolFit(turn, model, true, false).turn(), model);
        EventStream stream =
                new EventStream(request, ReplyStyle.CODEX, "", new Preloader(), new Cancellation(), response -> {});
        ReplyWriter writer = new ReplyWriter(
                stream,
                new ReplyReview(request, ReplyStyle.CODEX, reader.tools(), true, List.of(), mend -> {}, note -> {}),
                "",
                "");
        wire.fromProvider(model, writer).accept(Json.object());
        writer.accept(new ReplyEvent.Thinking("c"));
        writer.accept(new ReplyEvent.Text("d"));
        if (writer.finish(new Ending(Ending.Stop.COMPLETE, "", List.of()), Usage.NONE)
                instanceof Outcome.Answered answer) {
            stream.finish(answer);
        }
    }

    @Override
    public void send(String type, byte[] event) {}

    @Override
    public void answer(int status, ObjectNode body) {}
}
