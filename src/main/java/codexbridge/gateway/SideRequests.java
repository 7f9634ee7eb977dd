package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.client.ProviderClient;
import codexbridge.gateway.log.RequestLog;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.ModelFacts;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.KeyMask;
import codexbridge.responses.read.Request;
import codexbridge.search.SearchUsage;
import codexbridge.search.WebSearch;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.wire.responses.Relay;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Answers the requests that Codex's own tools make beside a turn: web search, and on OpenAI's services the making of pictures. */
final class SideRequests {
    static final String SEARCH = "/alpha/search";

    private static final int MOST_THREADS = 10_000;

    private final @Nullable WebSearch search;
    private final ProviderClient client;
    private final ModelFacts facts;
    private final RequestLog log;
    private final Safeguards safeguards;

    /** By thread, the model of its latest turn, if that is OpenAI's own. These requests go only where the gatekeeper has let that go. */
    private final Cache<String, Model> natives = Caches.ofEntries(MOST_THREADS);

    SideRequests(
            @Nullable WebSearch search,
            ProviderClient client,
            ModelFacts facts,
            RequestLog log,
            Safeguards safeguards) {
        this.search = search;
        this.client = client;
        this.facts = facts;
        this.log = log;
        this.safeguards = safeguards;
    }

    void admitted(Request turn, Model model) {
        if (model.isNative() && !turn.threadId().isEmpty()) {
            natives.put(turn.conversationKey(), model);
        } else if (natives.size() > 0) {
            natives.invalidate(turn.conversationKey());
        }
    }

    ObjectNode answer(
            String path, JsonNode body, Caller caller, UnaryOperator<String> mask, Cancellation cancellation) {
        if (!body.isObject()) {
            throw Failure.badRequest(
                    "the request must be a JSON object" + (path.equals(SEARCH) ? " with commands." : "."));
        }
        Request thread = Request.of(Json.object().put("input", ""), caller);
        Model own = natives.getIfPresent(thread.conversationKey());
        try {
            if (search != null && path.equals(SEARCH)) {
                requireRoom(search.model(), thread);
                return searched(search, body, caller, mask, cancellation);
            }
            if (own == null) {
                throw Failure.badRequest(
                        path.equals(SEARCH)
                                ? "Web search is off. Tell the user that codex-bridge must be started with --search for it."
                                : "only a GPT model on chatgpt or openai can make pictures.");
            }
            requireRoom(own, thread);
            ProviderClient.Call call = new ProviderClient.Call(
                    own.profile(),
                    Relay.endpoint(own, path, caller.headers()),
                    new KeyMask(safeguards.keys().get()).masked(body),
                    own.profile().connection().timeout());
            return Json.copy(client.fetch(call, cancellation, 1).path(0));
        } catch (Failure failure) {
            // The model can act on words, and not on a status.
            if (path.equals(SEARCH)) {
                return Json.object().put("output", failure.masked(mask).message());
            }
            throw failure.masked(mask);
        }
    }

    private void requireRoom(Model model, Request thread) {
        if (!model.isFree()) {
            safeguards.budget().requireRoom(thread.thread().conversationId());
        }
    }

    private ObjectNode searched(
            WebSearch service, JsonNode body, Caller caller, UnaryOperator<String> mask, Cancellation cancellation) {
        long start = System.nanoTime();
        SearchUsage used = new SearchUsage();
        ObjectNode answer = service.answer(body, caller.owner(), mask, cancellation, used);
        used.failure().ifPresent(failure -> log.failed(caller, failure));
        // The provider's list may have the price.
        Model model = used.totals().requests() == 0 ? service.model() : facts.addTo(service.model(), cancellation);
        log.searched(service.name(), model, used, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
        safeguards
                .budget()
                .spend(
                        model.isFree()
                                ? 0
                                : requireNonNullElse(model.cost(used.totals().usage()), 0.0));
        return answer;
    }
}
