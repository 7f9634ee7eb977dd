package codexbridge.gateway.log;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.client.ProviderClient;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Secrets;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.turn.Usage;
import codexbridge.usage.CacheMisses;
import codexbridge.usage.Totals;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What is known of one request, for its log line and the totals. It holds metadata only. */
public final class TurnRecord implements ProviderClient.Listener {
    private static final int MOST_NOTES = 20;
    private static final int CHARACTERS_A_TOKEN = 4;
    private static final Pattern UNPRINTABLE = Pattern.compile("[^\\w./:@+-]");

    private final long start = System.nanoTime();
    private final String name;
    private final boolean streams;
    private final BiConsumer<String, JsonNode> bodies;
    private final Set<String> notes = new LinkedHashSet<>();
    private @Nullable Model model;
    /** By the name of each model that was asked. */
    private final Map<String, Totals> totals = new LinkedHashMap<>();

    private String current = "";
    private String thread = "";
    private boolean failed;
    private boolean forPicture;

    private double spent;
    private int priceFactor = 1;
    private JsonNode offered = Json.missing();
    private int messages;
    private int tools;
    private int status = 200;
    private long firstPayload = -1;

    TurnRecord(String name, boolean streams, BiConsumer<String, JsonNode> bodies) {
        this.name = name;
        this.streams = streams;
        this.bodies = bodies;
    }

    public void asking(Model asked) {
        model = asked;
        failed = false;
        status = 200;
        current = asked.fullName();
        // What was mended before any model was asked is put down to the first.
        totals.merge(current, requireNonNullElse(totals.remove(""), Totals.NONE), Totals::plus);
    }

    public void sending(int messageCount, int toolCount) {
        messages = messageCount;
        tools = toolCount;
    }

    public void body(String kind, JsonNode body) {
        bodies.accept(kind, body);
    }

    public void received(JsonNode payload) {

        if (firstPayload < 0) {
            firstPayload = millis();
        }
        body("upstream-reply", payload);
    }

    @Override
    public void requested() {

        count(Totals.REQUEST);
    }

    @Override
    public void refused(int httpStatus, String text) {
        body("upstream-reply", Json.object().put("status", httpStatus).put("body", text));
    }

    @Override
    public void keyRenewed() {
        mended("key-renewed");
    }

    /** Counts the tokens that the provider has reported for one reply. */
    public void used(Usage reported) {
        Double cost = costOf(reported);
        spent += requireNonNullElse(cost, 0.0);
        count(Totals.of(reported, cost));
    }

    /** Counts a reply whose tokens were not reported. The estimate of them is for the budget alone. */
    public void usedUnreported(Usage estimate) {
        spent += requireNonNullElse(costOf(estimate), 0.0);
        count(Totals.UNREPORTED);
        note("tokens-unreported");
    }

    private @Nullable Double costOf(Usage used) {
        Double standard = requireNonNull(model).cost(used);
        return standard == null ? null : standard * priceFactor;
    }

    /** Notes what makes this body dear: Fast mode, for which OpenAI charges double, and the tools of MCP servers. */
    public void carrying(JsonNode request, JsonNode sent) {
        priceFactor = Json.string(sent, "service_tier").equals("priority") ? 2 : 1;
        offered = request.path("tools");
    }

    Optional<RequestLog.McpTools> mcpTools() {
        long tokens = offered.valueStream()
                        .filter(tool -> Json.string(tool, "name").startsWith("mcp__"))
                        .mapToLong(tool -> Json.bytes(tool).length)
                        .sum()
                / CHARACTERS_A_TOKEN;
        return Optional.ofNullable(model)
                .filter(asked -> tokens > 0)
                .map(asked -> new RequestLog.McpTools(asked, tokens));
    }

    /** In US dollars, with the estimates. */
    public double spent() {
        return spent;
    }

    public void cacheMisses(CacheMisses missed) {
        count(Totals.of(missed));
        missed.byCause().keySet().forEach(cause -> note("cache-miss-" + cause));
    }

    /** Something of the reply or the request was put right. */
    public void mended(String what) {
        count(Totals.ofMend(printable(what)));
        note(what);
    }

    public void note(String note) {
        if (notes.size() < MOST_NOTES) {
            notes.add(printable(note.toLowerCase(Locale.ROOT)));
        }
    }

    /** Records a failure's kind and status. Its message stays out of the log, since providers quote prompts. */
    public void failed(Failure failure) {
        failed = true;
        status = failure.status();
        note(failure.kind().name());
    }

    public void cancelled(Cancellation.Reason reason) {
        status = 499;
        note(reason.name());
    }

    /** How many requests have gone out. */
    public long requests() {
        return totals().requests();
    }

    /** How many tools the latest request offered. */
    public int tools() {
        return tools;
    }

    /** The request is one that the user made in this thread of Codex's. */
    void spokenIn(String usersThread) {
        thread = usersThread;
    }

    /** The request is the adapter's own, for a description. */
    void describesPicture() {
        forPicture = true;
        note("picture");
    }

    boolean isForPicture() {
        return forPicture;
    }

    /** The user's thread, if a model has answered in it. */
    Optional<String> answeredThread() {
        return failed || firstPayload < 0 || thread.isEmpty() ? Optional.empty() : Optional.of(thread);
    }

    Totals totals() {
        return totals.values().stream().map(Totals::withUnpricedCounted).reduce(Totals.NONE, Totals::plus);
    }

    Map<String, Totals> byModel() {
        return totals;
    }

    private void count(Totals more) {
        totals.merge(current, more, Totals::plus);
    }

    String line(Secrets secrets) {
        Totals all = totals();
        Usage usage = all.usage();
        return "model=" + printable(secrets.maskName(model == null ? name : model.fullName())) + " stream=" + streams
                + " messages="
                + messages + " tools=" + tools
                + " status=" + status + " input=" + usage.input() + " cached=" + usage.cached() + " output="
                + usage.output()
                + (firstPayload < 0 ? "" : " first_ms=" + firstPayload) + " ms=" + millis()
                + " requests=" + all.requests()
                + (notes.isEmpty() ? "" : " notes=" + String.join(",", notes))
                + (forPicture && all.cost() != null ? String.format(Locale.ROOT, " cost=%.6f", all.cost()) : "");
    }

    /** A client's words, made unable to forge a line or fill the log. */
    static String printable(String text) {
        return UNPRINTABLE
                .matcher(text.substring(0, Math.min(text.length(), 120)))
                .replaceAll("_");
    }

    private long millis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    }
}
