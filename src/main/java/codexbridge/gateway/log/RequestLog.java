package codexbridge.gateway.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.base.Caches;
import codexbridge.base.Ids;
import codexbridge.base.UserError;
import codexbridge.files.PrivateFile;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Secrets;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.search.SearchUsage;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.usage.Totals;
import com.google.common.cache.Cache;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The log, one line of metadata a request; the bodies, if the user asked for them; and the running totals. */
public final class RequestLog {
    /** The header by which a client may name its request. Codex sends its thread. */
    public static final String REQUEST_ID = "x-client-request-id";

    private static final int MOST_FAILURES = 32;
    private static final int MOST_MODELS = 256;

    private final @Nullable Consumer<String> lines;
    private final @Nullable Path bodies;
    private final boolean verbose;
    private final BiConsumer<String, Totals> usageRecorder;
    private final AtomicLong requests = new AtomicLong();
    private final AtomicReference<Totals> totals = new AtomicReference<>(Totals.NONE);

    private final AtomicReference<Totals> forPictures = new AtomicReference<>(Totals.NONE);
    private final Cache<String, Failure> failures = Caches.ofEntries(MOST_FAILURES);
    private final Map<String, Totals> byModel = new LinkedHashMap<>();
    private volatile @Nullable String lastThread;
    private volatile @Nullable McpTools mcpTools;

    /** About how many tokens of a request to this model the tools of MCP servers took. */
    public record McpTools(Model model, long tokens) {}

    /** {@code lines} takes the log and {@code bodies} is the folder for bodies; null keeps none. {@code usageRecorder} is told what each request used of each model. */
    public RequestLog(
            @Nullable Consumer<String> lines,
            @Nullable Path bodies,
            boolean verbose,
            BiConsumer<String, Totals> usageRecorder) {
        this.usageRecorder = usageRecorder;
        this.lines = lines;
        this.bodies = bodies;
        this.verbose = verbose;
    }

    public static RequestLog silent() {
        return new RequestLog(null, null, false, (model, used) -> {});
    }

    public Totals totals() {
        return requireNonNull(totals.get());
    }

    /** The totals of each model that was sent anything, in the order of their first requests. */
    public synchronized Map<String, Totals> totalsByModel() {
        return new LinkedHashMap<>(byModel);
    }

    /** The part of the totals that went on describing pictures. */
    public Totals totalsForPictures() {
        return requireNonNull(forPictures.get());
    }

    /** The thread of Codex's in which the user last got an answer. */
    public Optional<String> lastThread() {
        return Optional.ofNullable(lastThread);
    }

    /** Of the latest request that had any. */
    public Optional<McpTools> mcpTools() {
        return Optional.ofNullable(mcpTools);
    }

    /** The cause behind a recent request's error, for {@code doctor}, which is a client in the same process. */
    public Optional<Failure> failureOf(String requestId) {
        return Optional.ofNullable(failures.getIfPresent(Ids.digest(requestId)));
    }

    /** Keeps a request's failure for {@link #failureOf}. Call it before the client is told. */
    public void failed(Caller caller, Failure failure) {
        failures.put(Ids.digest(caller.header(REQUEST_ID)), failure);
    }

    /** Logs a request that was turned away before it became a turn. */
    public void refused(Failure failure) {
        log("status=" + failure.status() + " notes="
                + TurnRecord.printable(failure.code().isEmpty() ? "bad_request" : failure.code()));
    }

    /** Only the places are logged, since an exception's message may quote a prompt or a key. */
    public void bug(Throwable bug) {
        log("bug=" + bug.getClass().getName()
                + (verbose
                        ? Arrays.stream(bug.getStackTrace())
                                .map(frame -> "\n\tat " + frame)
                                .collect(joining())
                        : ""));
    }

    public TurnRecord open(Request request, String name, UnaryOperator<String> mask) {
        TurnRecord record = recordOf(request, name, mask);
        if (request.describesPicture()) {
            record.describesPicture();
        } else if (!request.isWarmUp() && request.isUsersThread()) {
            record.spokenIn(request.threadId());
        }
        return record;
    }

    private TurnRecord recordOf(Request request, String name, UnaryOperator<String> mask) {
        Path folder = bodies;
        if (folder == null) {
            return new TurnRecord(name, request.streams(), (kind, body) -> {});
        }
        String prefix = System.currentTimeMillis() + "-" + requests.incrementAndGet() + "-";
        TurnRecord record = new TurnRecord(
                name,
                request.streams(),
                (kind, body) -> append(folder.resolve(prefix + kind + ".jsonl"), mask.apply(Json.text(body))));
        record.body("request", request.body());
        return record;
    }

    public void close(TurnRecord record, Secrets secrets) {
        record.byModel().forEach((model, used) -> {
            if (used.requests() > 0) {
                count(secrets.maskName(model), used);
            }
        });
        totals.updateAndGet(before -> before.plus(record.totals()));
        if (record.isForPicture()) {
            forPictures.updateAndGet(before -> before.plus(record.totals()));
        }
        record.answeredThread().ifPresent(thread -> lastThread = thread);
        record.mcpTools().ifPresent(tools -> mcpTools = tools);
        log(record.line(secrets));
    }

    /** What was searched for stays out of the log, as a prompt does. */
    public void searched(String service, Model model, SearchUsage searchUsage, long millis) {
        Totals unpriced = searchUsage.totals();
        Totals used = unpriced.requests() == 0
                ? unpriced
                : unpriced.plus(Totals.of(Usage.NONE, model.cost(unpriced.usage())));
        if (used.requests() > 0) {
            count(model.fullName(), used);
        }
        totals.updateAndGet(before -> before.plus(used.withUnpricedCounted()));
        log("search=" + service
                + Stream.of(SearchUsage.SEARCHES, SearchUsage.PAGES, SearchUsage.FAILED)
                        .map(what -> " " + what + "=" + used.searches().getOrDefault(what, 0L))
                        .collect(joining())
                + " input=" + used.usage().input() + " output=" + used.usage().output() + " ms=" + millis);
    }

    private void count(String model, Totals used) {
        String name = TurnRecord.printable(model);
        usageRecorder.accept(name, used);
        synchronized (this) {
            byModel.merge(
                    byModel.size() < MOST_MODELS || byModel.containsKey(name) ? name : "others",
                    used.withUnpricedCounted(),
                    Totals::plus);
        }
    }

    private void append(Path file, String line) {
        try (OutputStream out = PrivateFile.append(file)) {
            out.write((line + "\n").getBytes(UTF_8));
        } catch (IOException e) {
            log(String.valueOf(UserError.cannot("write", file, e).getMessage()));
        }
    }

    private void log(String line) {
        if (lines != null) {
            lines.accept(Instant.ofEpochMilli(System.currentTimeMillis()) + " " + line);
        }
    }
}
