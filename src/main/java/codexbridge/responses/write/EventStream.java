package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.responses.read.Request;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/**
 * One response's way out, on any transport: numbers the events, keeps the client alive, and ends exactly once. For a
 * client that does not stream, events are dropped and the end is one document. A failed write cancels the turn.
 */
public final class EventStream {
    /** Tells Codex that the input count includes replayed thinking, so that it does not add its own estimate. */
    public static final String REASONING_INCLUDED = "x-reasoning-included";

    private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Request request;
    private final ReplyStyle style;
    private final Recipient client;
    private final Cancellation cancellation;
    private final Consumer<ObjectNode> onFinished;
    private final ReentrantLock lock = new ReentrantLock();
    private final Json.Encoder encoder = new Json.Encoder();
    private final ResponseOutput output = new ResponseOutput();
    private final PendingNotices notices = new PendingNotices(this);
    private ObjectNode response;
    private long sequence;
    private long lastFlush = System.nanoTime();
    private boolean unflushed;
    private boolean keptAlive;
    private boolean begun;
    private boolean ended;
    private boolean sentError;

    /** {@code onFinished} sees a response that can be continued, before the client does. */
    public EventStream(
            Request request,
            ReplyStyle style,
            String model,
            Recipient client,
            Cancellation cancellation,
            Consumer<ObjectNode> onFinished) {
        this.request = request;
        this.style = style;
        this.client = client;
        this.cancellation = cancellation;
        this.onFinished = onFinished;
        this.keptAlive = request.caller().onWebSocket();
        this.response = ResponseJson.inProgress(request, style, model);
    }

    /** Whether the client has been told of a response, so that no status can follow. Over HTTP, a heartbeat is enough. */
    private boolean hasBegun() {
        return begun || (keptAlive && !request.caller().onWebSocket());
    }

    public void begin() {
        if (!begun) {
            locked(() -> {
                begun = request.streams();
                emit(lifecycle("response.created", response));
                emit(lifecycle("response.in_progress", response));
            });
        }
    }

    /** For a provider that makes its own events: they begin the stream once, and heartbeats repeat its response. */
    void adopt(ObjectNode event) {
        locked(() -> {
            boolean again = begun && Json.string(event, "type").equals("response.created");
            begun = request.streams();
            if (event.path("response") instanceof ObjectNode theirs) {
                response = theirs;
            }
            if (!again) {
                emit(event);
            }
        });
    }

    /** Whether the client still waits, and has seen nothing of the reply under way, so that another can take its place. */
    public boolean canRetry() {
        return !output.isShown() && cancellation.reason() == null;
    }

    public PendingNotices notices() {
        return notices;
    }

    public void header(String name, String value) {
        locked(() -> client.header(name, value));
    }

    public void flush() {
        locked(() -> {
            if (unflushed) {
                unflushed = false;
                client.flush();
                lastFlush = System.nanoTime();
            }
        });
    }

    /** Lets heartbeats go out although no event has yet, because the provider has accepted the request. */
    public void keepAlive() {
        locked(() -> keptAlive = request.streams());
    }

    /** Cancels the turn if the client has gone, and tells whether a heartbeat is due. It never blocks. */
    public boolean needsHeartbeat() {
        if (!lock.tryLock()) {
            return false;
        }
        try {
            if (!ended && client.isGone()) {
                cancellation.cancel(Cancellation.Reason.CLIENT_GONE);
            }
            return !ended && (begun || keptAlive) && System.nanoTime() - lastFlush >= HEARTBEAT_NANOS;
        } finally {
            lock.unlock();
        }
    }

    /** A real event, since a comment does not reset Codex's idle timer. The SDKs throw at any event before {@code created}. */
    public void heartbeat() {
        locked(() -> {
            if (!begun && style == ReplyStyle.API) {
                unflushed = true;
                client.ping();
            } else if (!begun && hasBegun()) {
                begin();
            } else if (!unflushed) {
                emit(lifecycle("response.in_progress", response));
            }
            flush();
        });
    }

    /** Leaves the client alone from here on. */
    public void close() {
        locked(() -> ended = true);
    }

    /** Ends a response that has no output: a warm-up. */
    public void completeEmpty() {
        end("completed", Json.object("usage", ResponseJson.usage(Usage.NONE)));
    }

    /** Ends a response that the client asked to stop. */
    public void interrupt() {
        ObjectNode changes = Json.object();
        changes.putObject("incomplete_details").put("reason", "interrupted");
        end("incomplete", changes);
    }

    /**
     * The end that makes Codex compact its history and then ask again, which it does when the total is beyond its window. What it
     * shows as tokens used comes from the other counts, so those stay zero.
     */
    public Outcome demandCompaction(long window) {
        // A Codex that we did not launch has its own idea of the window.
        long beyondAnyWindow = Math.max(window, 2_000_000);
        return answer(
                "completed",
                Json.object()
                        .put("end_turn", false)
                        .set("usage", ResponseJson.usage(Usage.NONE).put("total_tokens", beyondAnyWindow)));
    }

    public void fail(Failure failure) {
        FailureView view = new FailureView(failure);
        if (style == ReplyStyle.CODEX && failure.id() == FailureId.CODEXS_OWN && !begun) {
            locked(() -> {
                ended = true;
                view.answerAsItCame(client);
            });
        } else if (hasBegun() || (request.streams() && style == ReplyStyle.CODEX && view.suitsAnEvent())) {
            ObjectNode changes = Json.object("error", view.eventError());
            try {
                end("failed", changes);
            } catch (OutOfMemoryError tooMuchOutput) {
                output.items().removeAll();
                end("failed", changes);
            }
        } else {
            locked(() -> {
                ended = true;
                view.answer(client);
            });
        }
    }

    public Cancellation cancellation() {
        return cancellation;
    }

    Request request() {
        return request;
    }

    public ReplyStyle style() {
        return style;
    }

    public ResponseOutput output() {
        return output;
    }

    /** Sends an event. A provider's own number stands, unless heartbeats have used it up. */
    void emit(ObjectNode event) {
        if (request.streams()) {
            locked(() -> {
                sequence = Math.max(sequence, event.path("sequence_number").asLong());
                event.put("sequence_number", sequence++);
                unflushed = true;
                sentError |= Json.string(event, "type").equals("error");
                if (!event.has("response")) {
                    output.markShown();
                }
                client.send(Json.string(event, "type"), encoder.encode(event));
            });
        }
    }

    /** Sends one of many events that begin alike: {@code head} is their common fields, encoded once. */
    void emit(String type, byte[] head, ObjectNode rest) {
        if (request.streams()) {
            locked(() -> {
                unflushed = true;
                output.markShown();
                client.send(type, encoder.encode(head, rest.put("sequence_number", sequence++)));
            });
        }
    }

    private void end(String status, ObjectNode changes) {
        finish(answer(status, changes));
    }

    /** The end of this response; {@code changes} are the fields of it that have changed. */
    Outcome.Answered answer(String status, ObjectNode changes) {
        begin();
        ObjectNode finished = Json.shallowCopy(response).put("status", status).setAll(changes);
        finished.set("output", output.items());
        if (status.equals("completed")) {
            finished.put("completed_at", ResponseJson.now());
        }
        return new Outcome.Answered(lifecycle("response." + status, finished), finished);
    }

    /** Sends the terminal event, or the one document. */
    public void finish(Outcome.Answered answer) {
        ObjectNode finished = answer.response();
        if (!answer.isFailure()) {
            onFinished.accept(finished);
        } else if (style == ReplyStyle.API && !sentError) {
            emit(FailureView.errorEvent(finished.path("error")));
        }
        locked(() -> {
            if (request.streams()) {
                emit(answer.event());
                flush();
            } else {
                client.answer(200, finished);
            }
            ended = true;
        });
    }

    static ObjectNode lifecycle(String type, ObjectNode response) {
        return Json.typed(type, "response", response);
    }

    private interface Write {
        void run() throws IOException;
    }

    private void locked(Write write) {
        lock.lock();
        try {
            if (!ended) {
                write.run();
            }
        } catch (IOException gone) {
            ended = true;
            cancellation.cancel(Cancellation.Reason.CLIENT_GONE);
        } finally {
            lock.unlock();
        }
    }
}
