package codexbridge.doctor;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.adapter.AdapterToken;
import codexbridge.config.Readiness;
import codexbridge.discovery.Discovery;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.server.Server;
import codexbridge.turn.Usage;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What the checks of one run share: the model under test, the adapters that they start, and the running counts. */
final class TestBench implements AutoCloseable {
    private static final List<String> SYLLABLES =
            List.of("ba", "ko", "mi", "ru", "te", "zo", "la", "ni", "fe", "du", "vo", "si", "ga", "pe", "ju", "xa");

    private final Doctor.Adapters adapters;
    private final Map<String, String> environment;
    private final @Nullable Model model;
    private final String token = AdapterToken.generate();
    private final Map<Boolean, Probe> probes = new ConcurrentHashMap<>();
    private final List<Server> ownServers = new CopyOnWriteArrayList<>();
    private final Shared shared;

    /** What a bench has in common with its variants. */
    private static final class Shared {
        final List<Server> servers = new CopyOnWriteArrayList<>();
        final List<Server> liveServers = new CopyOnWriteArrayList<>();
        final List<Long> firstTokenMillis = new CopyOnWriteArrayList<>();
        final AtomicBoolean accountRefused = new AtomicBoolean();
        final Upstream http = new Upstream(Map.of());
        final @Nullable Profile searcher;
        final @Nullable Model describer;

        Shared(@Nullable Profile searcher, @Nullable Model describer) {
            this.describer = describer;
            this.searcher = searcher;
        }
    }

    /** {@code model} is null when the provider cannot be called, and only injected checks will run. */
    TestBench(
            Doctor.Adapters adapters,
            Map<String, String> environment,
            @Nullable Model model,
            @Nullable Profile searcher,
            @Nullable Model describer) {
        this(adapters, environment, model, new Shared(searcher, describer));
    }

    private TestBench(Doctor.Adapters adapters, Map<String, String> environment, @Nullable Model model, Shared shared) {
        this.adapters = adapters;
        this.environment = environment;
        this.model = model;
        this.shared = shared;
    }

    /** A bench for the same model with more settings, which is counted and closed with this one. */
    TestBench with(Adjustments adjustments) {
        return new TestBench(adapters, environment, model().with(adjustments), shared);
    }

    /** Once the provider has refused the account, which one check reports, the live ones are skipped. */
    Result run(Check check) {
        return Result.of(check.id(), check.isInjected(), () -> {
            try {
                return shared.accountRefused.get() && !check.isInjected()
                        ? Verdict.skip(Setup.ACCOUNT_REFUSED)
                        : check.run(this);
            } catch (Verdict.Failed failed) {
                if (failed.isOfTheAccount() && shared.accountRefused.getAndSet(true)) {
                    return Verdict.skip(Setup.ACCOUNT_REFUSED);
                }
                throw failed;
            }
        });
    }

    boolean isAccountRefused() {
        return shared.accountRefused.get();
    }

    /** What refusals have taught this bench's adapters of the model. */
    Adjustments learned() {
        return ownServers.stream()
                .map(server -> server.lessons().toSave(model()))
                .reduce(Adjustments.NONE, Adjustments::plus);
    }

    /** A word that no model can guess, and that any can copy. */
    static String randomWord() {
        return ThreadLocalRandom.current()
                .ints(6, 0, SYLLABLES.size())
                .mapToObj(SYLLABLES::get)
                .collect(joining());
    }

    Model model() {
        return requireNonNull(model);
    }

    Map<String, String> environment() {
        return environment;
    }

    @Nullable
    List<String> toolTypes() {
        return adapters.toolTypes();
    }

    /** The provider under test as the only one, so that no failover can hide its faults. */
    Routing providers() {
        return Routing.of(model().profile()).choosing(model().id()).searchingWith(shared.searcher);
    }

    Probe live() {
        return probe(model().streams());
    }

    /** A client of the adapter, which does or does not stream from the provider. */
    Probe probe(boolean upstreamStream) {
        return probes.computeIfAbsent(upstreamStream, streams -> {
            Server server = start(providers().with(model().profile().withStreaming(streams)));
            count(server);
            return new Probe(shared.http, server, token, model(), shared.firstTokenMillis::add);
        });
    }

    /** A client of an adapter on which the model cannot see, and so has the describer. */
    Probe blind() {
        Model blind = model().with(Adjustments.setting("vision", BooleanNode.FALSE));
        Model describer = requireNonNull(shared.describer);
        Readiness.require(describer.profile());
        Discovery discovery = new Discovery(new Upstream(environment), null, line -> {});
        Server server =
                start(discovery.withDescriber(providers().with(blind.profile()).describingWith(describer)));
        shared.liveServers.add(server);
        return new Probe(shared.http, server, token, blind, millis -> {});
    }

    /** Takes what this adapter uses and learns into the report. */
    void count(Server live) {
        shared.liveServers.add(live);
        ownServers.add(live);
    }

    /** A client of an adapter in front of a staged provider. */
    Probe injected(Model staged) {
        return new Probe(shared.http, start(Routing.of(staged.profile())), token, staged, millis -> {});
    }

    /** Ends the adapters' turns first, since a turn is counted only after its answer has gone out. */
    Usage usage() {
        shared.liveServers.forEach(server -> server.drain(Duration.ZERO));
        return shared.liveServers.stream()
                .map(server -> server.totals().usage())
                .reduce(Usage.NONE, Usage::plus);
    }

    /** The median; null if nothing was streamed. */
    @Nullable
    Long firstTokenMillis() {
        return shared.firstTokenMillis.stream()
                .sorted()
                .skip(shared.firstTokenMillis.size() / 2)
                .findFirst()
                .orElse(null);
    }

    @Override
    public void close() {
        shared.servers.forEach(Server::stop);
    }

    private Server start(Routing providers) {
        Server server = adapters.start(providers, token);
        shared.servers.add(server);
        return server;
    }
}
