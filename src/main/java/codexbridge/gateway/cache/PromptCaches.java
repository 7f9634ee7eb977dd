package codexbridge.gateway.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.ModelSettings;
import codexbridge.provider.Secrets;
import codexbridge.responses.read.Request;
import codexbridge.turn.TurnClock;
import codexbridge.turn.Usage;
import codexbridge.usage.CacheMisses;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares each request with the one before it in its conversation, by the provider's own counts. */
public final class PromptCaches {
    /** Caches keep whole blocks and have a least size, so up to this much is missed in the best of cases. */
    private static final long ROUNDING = 2_048;

    private static final Duration SHORTEST_LIFE = Duration.ofMinutes(5);
    private static final Duration LONGEST_LIFE = Duration.ofHours(1);
    /** Claude's rates in proportion, for a model that has no price. */
    private static final ModelSettings.Price USUAL_RATES = new ModelSettings.Price(0, 1, 0.1, 1.25, 2, 0, null);

    private static final int MOST_MODELS = 256;

    /** What {@code cache_ttl = "1h"} would have saved on a model, which may be less than nothing. It is in US dollars if the model has a price. */
    public record HourSaving(Model model, double amount) {}

    private final SentRequests requests;
    private final TurnClock clock;
    private final Cache<String, HourSaving> savings = Caches.ofEntries(MOST_MODELS);
    /** The names of the providers that have reported a cache. */
    private final Set<String> caching = new HashSet<>();
    /** What the others have missed, which counts once they do. */
    private final Map<String, CacheMisses> doubtful = new HashMap<>();

    /** {@code folder} is where a launch keeps its conversations' last requests; null keeps none. */
    public PromptCaches(@Nullable Path folder, TurnClock clock) {
        this.requests = new SentRequests(folder);
        this.clock = clock;
    }

    public long now() {
        return clock.millis();
    }

    public TurnClock clock() {
        return clock;
    }

    /**
     * A compaction with the tools of its thread's last request. Codex sends it with none, and tools come first in a prompt, so all of it
     * would miss. Empty if the provider cannot have that request cached.
     */
    public Optional<Request> withLastTools(Request compaction, Model model) {
        SentRequest last = compaction.threadId().isEmpty() ? null : requests.before(compaction);
        Duration life = model.cacheLife();
        if (last == null
                || !last.model().equals(model.fullName())
                || (life != null
                        && (now() - last.sentAt() > life.toMillis()
                                || !last.effort().equals(SentRequest.effortOf(compaction, model))))) {
            return Optional.empty();
        }
        return Json.parse(last.offerText()) instanceof ObjectNode offer
                        && (!offer.hasNonNull("tool_choice")
                                || Json.string(offer, "tool_choice").equals("auto"))
                ? Optional.of(compaction.withFields(offer))
                : Optional.empty();
    }

    /** Takes note of a request that {@code model} has read, and returns what was paid for again. */
    public CacheMisses account(Request request, Model model, long sentAt, Usage usage) {
        if (request.isOneOff()) {
            return CacheMisses.NONE;
        }
        SentRequest last = requests.before(request);
        SentRequest sent = SentRequest.of(request, model, sentAt, usage.input());
        long missed = last != null && last.isContinuedBy(request)
                ? Math.min(last.tokens(), usage.input()) - usage.cached()
                : 0;
        if (!request.isCompaction()) {
            requests.put(request, sent);
        }
        if (last == null || missed <= ROUNDING) {
            weighHour(model, usage, 0);
            return ifCaching(model, usage, CacheMisses.NONE);
        }
        CacheMisses.Cause cause = causeOf(last, sent, model, request.isCompaction());
        boolean hourWouldDo = cause == CacheMisses.Cause.PAUSE && sentAt - last.sentAt() < LONGEST_LIFE.toMillis();
        weighHour(model, usage, hourWouldDo ? missed : 0);
        return ifCaching(model, usage, new CacheMisses(Map.of(cause, missed), extraCost(model, usage, missed)));
    }

    /** The models on which the hour's life would have been cheaper. */
    public List<HourSaving> hourSavings() {
        return savings.asMap().values().stream()
                .filter(saving -> saving.amount() > 0)
                .toList();
    }

    /** Leaves the user's threads for the next launch, unless one of {@code secrets} is in them. */
    public void save(Secrets secrets) {
        requests.save(secrets);
    }

    /** A compaction goes without its tools once the cache is lost for another cause, so that one comes first. */
    private static CacheMisses.Cause causeOf(SentRequest last, SentRequest sent, Model model, boolean isCompaction) {
        boolean otherTools = !last.offer().equals(sent.offer());
        if (!last.model().equals(sent.model())) {
            return CacheMisses.Cause.MODEL;
        }
        if (otherTools && !isCompaction) {
            return CacheMisses.Cause.TOOLS;
        }
        if (!last.effort().equals(sent.effort())) {
            return CacheMisses.Cause.EFFORT;
        }
        if (sent.sentAt() - last.sentAt()
                > requireNonNullElse(model.cacheLife(), SHORTEST_LIFE).toMillis()) {
            return CacheMisses.Cause.PAUSE;
        }
        return otherTools ? CacheMisses.Cause.TOOLS : CacheMisses.Cause.UNKNOWN;
    }

    private static double extraCost(Model model, Usage usage, long missed) {
        Double paid = model.cost(usage);
        Double withCache = model.cost(
                new Usage(usage.input(), usage.cached() + missed, usage.cacheWrites() - missed, usage.output(), 0));
        return paid == null || withCache == null ? 0 : paid - withCache;
    }

    /** With the hour's life, {@code spared} tokens would have been read, and every other write would have cost more. */
    private synchronized void weighHour(Model model, Usage usage, long spared) {
        if (SHORTEST_LIFE.equals(model.cacheLife())) {
            ModelSettings.Price price =
                    requireNonNullElse(model.settings().price(), USUAL_RATES).forPromptOf(usage.input());
            long written = Math.min(spared, usage.cacheWrites());
            double gain = written * price.cacheWrite() + (spared - written) * price.input() - spared * price.cached();
            double loss = (usage.cacheWrites() - written) * (price.cacheWriteForAnHour() - price.cacheWrite());
            HourSaving before = requireNonNullElse(savings.getIfPresent(model.fullName()), new HourSaving(model, 0));
            savings.put(model.fullName(), new HourSaving(model, before.amount() + (gain - loss) / 1e6));
        }
    }

    private synchronized CacheMisses ifCaching(Model model, Usage usage, CacheMisses missed) {
        String provider = model.profile().name();
        if (usage.cached() + usage.cacheWrites() > 0) {
            caching.add(provider);
        }
        doubtful.merge(provider, missed, CacheMisses::plus);
        return caching.contains(provider) ? requireNonNull(doubtful.remove(provider)) : CacheMisses.NONE;
    }
}
