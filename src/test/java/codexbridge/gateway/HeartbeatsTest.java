package codexbridge.gateway;

import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Recipient;
import codexbridge.responses.write.ReplyStyle;
import codexbridge.turn.Cancellation;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

class HeartbeatsTest {
    private record Client(BooleanSupplier gone) implements Recipient {
        @Override
        public void send(String type, byte[] event) {}

        @Override
        public void answer(int status, ObjectNode body) {}

        @Override
        public boolean isGone() {
            return gone.getAsBoolean();
        }
    }

    private static EventStream streamTo(BooleanSupplier gone) {
        return new EventStream(
                Request.of(request(), new Caller("", Map.of(), false)),
                ReplyStyle.CODEX,
                "m",
                new Client(gone),
                new Cancellation(),
                response -> {});
    }

    @Test
    void oneStreamsExceptionIsReportedAndTheOthersAreStillWatched() {
        List<Throwable> bugs = new CopyOnWriteArrayList<>();
        Heartbeats heartbeats = new Heartbeats(bugs::add);
        heartbeats.add(streamTo(() -> {
            throw new IllegalStateException();
        }));
        until("it is reported", () -> !bugs.isEmpty());

        EventStream later = streamTo(() -> true);
        heartbeats.add(later);

        until("the hang-up is noticed", () -> later.cancellation().reason() != null);
        heartbeats.close();
        assertThat(bugs).hasSize(1);
    }
}
