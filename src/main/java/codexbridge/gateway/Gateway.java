package codexbridge.gateway;

import codexbridge.client.ProviderClient;
import codexbridge.gateway.attempt.Dispatcher;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.chain.Chain;
import codexbridge.gateway.chain.ModelCandidates;
import codexbridge.gateway.chain.ProviderSlots;
import codexbridge.gateway.chain.TurnContext;
import codexbridge.gateway.log.RequestLog;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.gateway.vision.Described;
import codexbridge.gateway.vision.Describer;
import codexbridge.gateway.vision.TurnPictures;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Model;
import codexbridge.provider.ModelFacts;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import codexbridge.responses.read.Caller;
import codexbridge.responses.read.Request;
import codexbridge.responses.store.ResponseStore;
import codexbridge.responses.write.Compaction;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Recipient;
import codexbridge.search.WebSearch;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Answers requests from the providers. One instance serves all turns, each on its caller's thread. */
public final class Gateway {

    private static final long BYTES_OF_RESPONSES = 64 << 20;
    private static final long BYTES_OF_ITEMS = 16 << 20;

    private final Routing providers;
    private final Secrets secrets;

    private final RequestLog log;
    private final Gatekeeper gatekeeper;
    private final ResponseStore store = new ResponseStore(BYTES_OF_RESPONSES, BYTES_OF_ITEMS);

    private final LearnedSettings lessons = new LearnedSettings();
    private final ModelCandidates candidates;
    private final SideRequests sideRequests;
    private final @Nullable Describer describer;
    private final Heartbeats heartbeats;
    private final boolean isOfALaunch;
    private final Chain forCodex;
    private final Chain forPrograms;
    private final PromptCaches caches;

    public Gateway(
            Routing providers,
            ModelFacts facts,
            Upstream upstream,
            RequestLog log,
            Safeguards safeguards,
            LaunchOverrides overrides,
            PromptCaches caches) {
        ProviderClient client = new ProviderClient(upstream);
        Profile searcher = providers.searcher();
        WebSearch search = searcher == null ? null : new WebSearch(searcher, client);
        this.sideRequests = new SideRequests(search, client, facts, log, safeguards);
        this.candidates = new ModelCandidates(facts, overrides.standIn(), overrides.forAnyName());
        this.caches = caches;
        this.providers = providers;
        this.secrets = providers.secrets();
        this.log = log;
        this.heartbeats = new Heartbeats(log::bug);
        this.gatekeeper = safeguards.gatekeeper();
        this.isOfALaunch = overrides.isOfALaunch();
        Chains chains = new Chains(
                new Dispatcher(safeguards.toolTypes(), search, caches),
                client,
                lessons,
                () -> withUnnamed(safeguards.keys().get()),
                overrides,
                safeguards.budget(),
                new ProviderSlots(caches.clock()));
        this.forCodex = chains.forCodex();
        this.forPrograms = chains.forPrograms();
        Model seeing = providers.describer();
        this.describer = seeing == null
                ? null
                : new Describer(seeing, (request, recipient, look) -> answer(forPrograms, request, recipient, look));
    }

    public Routing providers() {
        return providers;
    }

    public LearnedSettings lessons() {
        return lessons;
    }

    public PromptCaches caches() {
        return caches;
    }

    public ResponseStore store() {
        return store;
    }

    public RequestLog log() {
        return log;
    }

    /**
     * Answers {@code client} and returns when the response has ended. It throws a {@link Failure} only for a body that
     * is no request at all, before anything has been sent.
     */
    public void respond(JsonNode body, Caller caller, Recipient client, Cancellation cancellation) {
        answer(
                isOfALaunch || caller.isCodex() ? forCodex : forPrograms,
                Request.of(body, caller),
                client,
                cancellation);
    }

    private void answer(Chain chain, Request received, Recipient client, Cancellation cancellation) {
        Caller caller = received.caller();
        String name = nameIn(received);
        Secrets known = secretsWith(caller);
        UnaryOperator<String> mask = known::mask;
        TurnRecord record = log.open(received, name, mask);
        EventStream stream = new EventStream(
                received, chain.style(), name, client, cancellation, response -> store.remember(received, response));
        heartbeats.add(stream);
        try {
            Request request = store.complete(received);
            if (request.isWarmUp()) {
                stream.completeEmpty();
                record.note("warm-up");
            } else {
                Gatekeeper.Admission admitted = admit(request, cancellation);
                stream.notices().announceWithAnyReply(admitted.request(), admitted.notices());
                ModelCandidates.Route route = routeOf(admitted, record, cancellation);
                sideRequests.admitted(request, route.first());
                TurnContext turn = new TurnContext(
                        stream,
                        record,
                        route,
                        describer == null ? Described::not : new TurnPictures(describer, cancellation)::described,
                        mask);
                stream.finish(chain.respond(admitted.request(), turn));
            }
        } catch (Failure failure) {
            fail(caller, stream, record, cancellation, failure.masked(mask));
        } catch (MemoryBudget.Exhausted exhausted) {
            fail(caller, stream, record, cancellation, Failure.noRoom(exhausted, false));
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError bug) {
            log.bug(bug);
            fail(caller, stream, record, cancellation, Failure.ofBug(bug));
        } finally {
            heartbeats.remove(stream);
            stream.close();
            log.close(record, known);
        }
    }

    /** As {@link #respond}, but answers with a shorter conversation to go on from. */
    public void compact(JsonNode body, Caller caller, Recipient client, Cancellation cancellation) {
        Compaction compaction = new Compaction(store.complete(Request.of(body, caller)), client);
        respond(compaction.trigger(), caller, compaction, cancellation);
    }

    /** The answer to a call of one of Codex's own tools, such as its web search. */
    public ObjectNode answerTool(String path, JsonNode body, Caller caller, Cancellation cancellation) {
        return sideRequests.answer(path, body, caller, secretsWith(caller)::mask, cancellation);
    }

    public void close() {
        heartbeats.close();
        caches.save(secrets);
    }

    /** A request for a description is made for one that has been admitted. */
    private Gatekeeper.Admission admit(Request request, Cancellation cancellation) {
        Gatekeeper.Admission asked = new Gatekeeper.Admission(request, providers, List.of());
        return request.describesPicture() ? asked : gatekeeper.admit(asked, cancellation);
    }

    private ModelCandidates.Route routeOf(Gatekeeper.Admission admitted, TurnRecord record, Cancellation cancellation) {
        Request request = admitted.request();
        return describer != null && request.describesPicture()
                ? candidates.only(describer.model(), providers, record, cancellation)
                : candidates.of(nameIn(request), admitted.providers(), record, cancellation);
    }

    private String nameIn(Request request) {
        return request.model().isEmpty() ? providers.defaultName() : request.model();
    }

    /** With the keys that no variable names, such as those that commands have printed. */
    private Map<String, String> withUnnamed(Map<String, String> named) {
        Map<String, String> keys = new HashMap<>(named);
        secrets.keys().forEach(key -> keys.putIfAbsent(key, "a key"));
        return keys;
    }

    /** Ends the response with a failure. After a cancel, that was caused by it, so the cancel is reported instead. */
    private void fail(
            Caller caller, EventStream stream, TurnRecord record, Cancellation cancellation, Failure failure) {
        Cancellation.Reason reason = cancellation.reason();
        if (reason == null) {
            record.failed(failure);
            log.failed(caller, failure);
            stream.fail(failure);
            return;
        }
        record.cancelled(reason);
        switch (reason) {
            case INTERRUPTED -> stream.interrupt();
            case SERVER_STOPPING ->
                stream.fail(new Failure(
                        Failure.Kind.UNAVAILABLE,
                        "codex-bridge stopped before the answer was finished. Send the request again."));
            case CLIENT_GONE -> stream.close();
        }
    }

    private Secrets secretsWith(Caller caller) {
        String authorization = caller.header("authorization");
        String login = authorization.substring(authorization.indexOf(' ') + 1).strip();

        return secrets.and(new Secrets(Set.copyOf(List.of(caller.owner(), login)), Set.of()));
    }
}
