package codexbridge.doctor;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.launch.Launch;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.server.Server;
import codexbridge.turn.Usage;
import codexbridge.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the checks of one run share: the model under test, the adapters that they start, and the running counts. */
final class TestBench implements AutoCloseable {
    private static final List<String> SYLLABLES =
            List.of("ba", "ko", "mi", "ru", "te", "zo", "la", "ni", "fe", "du", "vo", "si", "ga", "pe", "ju", "xa");

    private final Doctor.Adapters adapters;
    private final Map<String, String> environment;
    private final @Nullable Model model;
    private final String token = Launch.newToken();
    private final List<Server> servers = new CopyOnWriteArrayList<>();
    private final List<Server> liveServers = new CopyOnWriteArrayList<>();
    private final Map<Boolean, Probe> probes = new ConcurrentHashMap<>();
    private final List<Long> firstTokenMillis = new CopyOnWriteArrayList<>();
    private final Upstream http;

    /** {@code model} is null when the provider cannot be called, and only injected checks will run. */
    TestBench(Doctor.Adapters adapters, Map<String, String> environment, @Nullable Model model) {
        this.adapters = adapters;
        this.environment = environment;
        this.model = model;
        this.http = new Upstream(Map.of());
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

    String token() {
        return token;
    }

    /** The provider under test as the only one, so that no failover can hide its faults. */
    Routing providers() {
        return Routing.of(model().profile()).choosing(model().id());
    }

    Probe live() {
        return probe(model().profile().streams());
    }

    /** A client of the adapter, which does or does not stream from the provider. */
    Probe probe(boolean upstreamStream) {
        return probes.computeIfAbsent(upstreamStream, streams -> {
            Server server = start(providers().with(model().profile().withStreaming(streams)));
            liveServers.add(server);
            return new Probe(http, server.baseUrl(), token, model(), firstTokenMillis::add);
        });
    }

    /** A client of an adapter in front of a staged provider. */
    Probe injected(Model staged) {
        return new Probe(http, start(Routing.of(staged.profile())).baseUrl(), token, staged, millis -> {});
    }

    /** Ends the adapters' turns first, since a turn is counted only after its answer has gone out. */
    Usage usage() {
        liveServers.forEach(server -> server.drain(Duration.ZERO));
        return liveServers.stream().map(server -> server.totals().usage()).reduce(Usage.NONE, Usage::plus);
    }

    /** The median; null if nothing was streamed. */
    @Nullable
    Long firstTokenMillis() {
        return firstTokenMillis.stream()
                .sorted()
                .skip(firstTokenMillis.size() / 2)
                .findFirst()
                .orElse(null);
    }

    @Override
    public void close() {
        servers.forEach(Server::stop);
    }

    private Server start(Routing providers) {
        Server server = adapters.start(providers, token);
        servers.add(server);
        return server;
    }
}
