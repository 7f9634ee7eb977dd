package codexbridge.bench;

import static codexbridge.bench.Medians.interleaved;
import static codexbridge.bench.Medians.row;

import codexbridge.testing.PromptCache;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.net.ServerSocketFactory;

/** Measures the installed command beside opencodex, taking turns. bench/run starts it. */
public final class Benchmark {
    private static final Workload TURN = new Workload(40_000);

    /** Java's defaults for what serve.options sets, as far as they matter to the collector and the quick compiler. */
    private static final String WITHOUT_SERVES =
            "-XX:Tier0InvokeNotifyFreqLog=7 -XX:Tier3InvocationThreshold=200 -XX:Tier3MinInvocationThreshold=100 -XX:Tier3CompileThreshold=2000"
                    + " -XX:PretenureSizeThreshold=0 -XX:SurvivorRatio=8";

    private final Path work;
    private final InstantProvider provider = new InstantProvider(ServerSocketFactory.getDefault());

    private Benchmark(Path work) throws IOException {
        this.work = work;
    }

    public static void main(String[] arguments) throws Exception {
        Benchmark benchmark = new Benchmark(Path.of(arguments[0]));
        System.out.printf("%-40s %9s %9s %6s %7s%n", "", "ours", "theirs", "ratio", "target");
        for (String part : arguments.length > 1
                ? List.of(arguments).subList(1, arguments.length)
                : List.of("start", "turns", "launch", "load", "chain", "cache")) {
            switch (part) {
                case "start" -> benchmark.start();
                case "turns" -> {
                    benchmark.turns("with serve's settings:", "", 0.5);
                    benchmark.turns(
                            "with run's:",
                            WITHOUT_SERVES + " @" + benchmark.work + "/prefix/lib/codex-bridge/current/lib/run.options",
                            0.75);
                }
                case "launch" -> new Commands(benchmark.work).launches();
                case "load" -> benchmark.load();
                case "chain" -> benchmark.chain();
                case "cache" -> benchmark.cache();
                default ->
                    throw new IllegalArgumentException("the parts are start, turns, launch, load, chain and cache");
            }
        }
    }

    private void start() throws Exception {
        double[] medians = interleaved(
                1,
                9,
                List.of(
                        () -> {
                            try (Contender ours = Contender.ours(work, provider, "")) {
                                return ours.readyMillis;
                            }
                        },
                        () -> {
                            try (Contender theirs = Contender.theirs(work, provider)) {
                                return theirs.readyMillis;
                            }
                        }));
        row("start to ready, ms", medians[0], medians[1], 0.5);
        new Commands(work).quick();
    }

    /** {@code javaOptions} are added to ours. */
    private void turns(String title, String javaOptions, double target) throws Exception {
        System.out.println(title);
        try (Contender ours = Contender.ours(work, provider, javaOptions);
                Contender theirs = Contender.theirs(work, provider)) {
            addedTime("40 kB turn, 50 deltas", TURN, 50, 300, ours, theirs, target);
            addedTime("1 MB history", new Workload(1_000_000), 50, 50, ours, theirs, target);
            addedTime("10,000 deltas", TURN, 10_000, 20, ours, theirs, target);
            row("peak resident memory, MiB", ours.status("VmHWM") / 1024.0, theirs.status("VmHWM") / 1024.0, 0.5);
            addedTime("10 MB history", new Workload(10_000_000), 50, 15, ours, theirs, target);
        }
    }

    private void addedTime(
            String name, Workload workload, int deltas, int rounds, Contender ours, Contender theirs, double target)
            throws Exception {
        provider.deltas = deltas;
        try (Http toOurs = Http.connect(ours.port);
                Http toTheirs = Http.connect(theirs.port);
                Http direct = Http.connect(provider.port())) {
            double[] medians = interleaved(
                    rounds / 5,
                    rounds,
                    List.of(
                            () -> workload.send(toOurs, provider, false),
                            () -> workload.send(toTheirs, provider, false),
                            () -> workload.send(direct, provider, true)));
            row(name + ", ms added", medians[0] - medians[2], medians[1] - medians[2], target);
        }
    }

    private void load() throws Exception {
        provider.deltas = 50;
        try (Contender ours = Contender.ours(work, provider, "");
                Http http = Http.connect(ours.port)) {
            for (int turn = 1; turn <= 10_000; turn++) {
                TURN.send(http, provider, false);
                if (turn % 2_000 == 0) {
                    System.out.printf(
                            "after %,6d turns: %d MiB resident, %d threads%n",
                            turn, ours.status("VmRSS") / 1024, ours.status("Threads"));
                }
            }
            provider.pauseMillis = 100;
            ExecutorService clients = Executors.newCachedThreadPool();
            List<Future<Double>> streams = clients.invokeAll(Collections.nCopies(500, () -> {
                try (Http own = Http.connect(ours.port)) {
                    return TURN.send(own, provider, false);
                }
            }));
            clients.shutdown();
            provider.pauseMillis = 0;
            double slowest = 0;
            for (Future<Double> stream : streams) {
                slowest = Math.max(slowest, stream.get());
            }
            System.out.printf(
                    "%d streams of 5 s at once: all whole, the slowest in %.1f s; peak %d MiB%n",
                    streams.size(), slowest / 1000, ours.status("VmHWM") / 1024);
        }
    }

    /** The first chain only warms the server up: its start is slow for the compiler's sake. */
    private void chain() throws Exception {
        provider.deltas = 1;
        try (Contender ours = Contender.ours(work, provider, "");
                Http http = Http.connect(ours.port)) {
            for (int round = 1; round <= 3; round++) {
                StoredChain chain = new StoredChain(http);
                System.out.printf(
                        "chain %d of %,d stored turns: %.1f ms a turn at its start, %.1f at its end (%d kB to the provider); %d MiB resident%n",
                        round,
                        StoredChain.TURNS,
                        chain.medianFrom(0),
                        chain.medianFrom(StoredChain.TURNS - 100),
                        provider.received / 1000,
                        ours.status("VmRSS") / 1024);
            }
        }
    }

    private void cache() throws Exception {
        ToolSearch.measure(work, false);
        ToolSearch.measure(work, true);
        for (LongConversation.Vendor vendor : LongConversation.Vendor.values()) {
            for (boolean isOurs : List.of(true, false)) {
                try (LongConversation conversation = new LongConversation(work, vendor)) {
                    PromptCache.Count count = isOurs ? conversation.throughOurs() : conversation.throughTheirs();
                    double share = 100.0 * count.read() / count.repeated();
                    System.out.printf(
                            "simulated cache, %-9s %-6s %,10d tokens in, %5.1f%% of those sent before were read, $%.3f%s%n",
                            vendor.profile(),
                            isOurs ? "ours" : "theirs",
                            count.input(),
                            share,
                            vendor.cost(count),
                            isOurs && share < 98 ? "  missed" : "");
                }
            }
        }
    }
}
