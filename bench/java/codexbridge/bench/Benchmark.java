package codexbridge.bench;

import static codexbridge.testing.Wait.until;

import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import codexbridge.testing.PromptCache;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.LongSupplier;

/** Measures the installed command beside opencodex, taking turns. bench/run starts it. */
public final class Benchmark {
    private static final Workload TURN = new Workload(40_000);

    /** Java's defaults for what serve.options sets, as far as they matter to the quick compiler. */
    private static final String WITHOUT_SERVES =
            "-XX:Tier0InvokeNotifyFreqLog=7 -XX:Tier3InvocationThreshold=200 -XX:Tier3MinInvocationThreshold=100 -XX:Tier3CompileThreshold=2000";

    private final Path work;
    private final InstantProvider provider = new InstantProvider();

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
                    benchmark.turns("with serve's settings:", "");
                    benchmark.turns(
                            "with run's:",
                            "@" + benchmark.work + "/prefix/lib/codex-bridge/current/lib/run.options "
                                    + WITHOUT_SERVES);
                }
                case "launch" -> benchmark.launch();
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
        row("start to ready, ms", medians[0], medians[1], 0.25);
        quickCommands();
    }

    /** A bare JVM is one that runs an empty {@code main}. */
    private void quickCommands() throws Exception {
        String ours = work + "/prefix/bin/codex-bridge";
        String java = System.getProperty("java.home") + "/bin/java";
        String classes = Path.of("target/test-classes").toAbsolutePath().toString();
        try (Folder home = Folder.create()) {
            double[] medians = interleaved(
                    2,
                    15,
                    List.of(
                            () -> time(home, "codex-bridge", ours, "--version"),
                            () -> time(home, "deepseek", ours, "__complete", "run", "--provider", "d"),
                            () -> time(home, "deepseek-flash", ours, "__complete", "deepseek", "--model", "d"),
                            () -> time(home, "", java, "-cp", classes, Bare.class.getName())));
            row("--version beside a bare JVM, ms", medians[0], medians[3], 3);
            row("Tab for a provider, likewise", medians[1], medians[3], 3);
            row("Tab for a model, likewise", medians[2], medians[3], 3);
        }
    }

    public static final class Bare {
        private Bare() {}

        public static void main(String[] arguments) {}
    }

    /** {@code javaOptions} are added to ours. */
    private void turns(String title, String javaOptions) throws Exception {
        System.out.println(title);
        try (Contender ours = Contender.ours(work, provider, javaOptions);
                Contender theirs = Contender.theirs(work, provider)) {
            addedTime("40 kB turn, 50 deltas", TURN, 50, 300, ours, theirs);
            addedTime("1 MB history", new Workload(1_000_000), 50, 50, ours, theirs);
            addedTime("10,000 deltas", TURN, 10_000, 20, ours, theirs);
            row("peak resident memory, MiB", ours.status("VmHWM") / 1024.0, theirs.status("VmHWM") / 1024.0, 0.5);
            addedTime("10 MB history", new Workload(10_000_000), 50, 15, ours, theirs);
        }
    }

    private void addedTime(String name, Workload workload, int deltas, int rounds, Contender ours, Contender theirs)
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
            row(name + ", ms added", medians[0] - medians[2], medians[1] - medians[2], 0.5);
        }
    }

    private void launch() throws Exception {
        provider.deltas = 1;
        try (Folder home = Contender.homeWithOurProfile(provider)) {
            home.write(
                    ".codex/config.toml",
                    Machine.CODEX_CONFIG + "model = 'm'\nmodel_provider = 'direct'\n"
                            + "model_providers.direct = { name = 'direct', base_url = 'http://127.0.0.1:"
                            + provider.port() + "/v1' }");
            new ProcessBuilder("git", "init", "-q", home.path().toString())
                    .start()
                    .waitFor();
            String answer = InstantProvider.DELTA.strip();
            String[] run = {work + "/prefix/bin/codex-bridge", "run", "--provider", "bench", "--", "exec", "Hello"};
            Callable<Double> plain = () -> time(home, answer, work + "/npm/node_modules/.bin/codex", "exec", "Hello");
            double[] medians = interleaved(2, 15, List.of(() -> time(home, answer, run), plain));
            row("run -- exec beside plain codex exec, ms", medians[0], medians[1], 2);
            for (String npm : List.of("npm-plain", "npm-platform")) {
                String[] throughNpm = run.clone();
                throughNpm[0] = work + "/" + npm + "/bin/codex-bridge";
                awaitArchive(home, throughNpm[0]);
                medians = interleaved(2, 15, List.of(() -> time(home, answer, throughNpm), plain));
                row("the same from " + npm, medians[0], medians[1], 2);
            }
            home.write(
                    ".config/codex-bridge/config.toml",
                    "[routes]\nsmart = 'anthropic/claude-sonnet-5-5'\n'gemini-*' = 'gemini/gemini-flash-latest'");
            medians = interleaved(2, 15, List.of(() -> time(home, answer, run), plain));
            row("the same with two routes", medians[0], medians[1], 2);
        }
    }

    /** An npm package makes its start-up archive after its first use. */
    private void awaitArchive(Folder home, String command) throws Exception {
        LongSupplier made = () -> home.files(".cache").stream()
                .filter(file -> file.endsWith("classes.java"))
                .count();
        long before = made.getAsLong();
        time(home, "codex-bridge", command, "--version");
        until("the archive is made", () -> made.getAsLong() > before);
    }

    private double time(Folder home, String expected, String... command) throws Exception {
        ProcessBuilder builder = Contender.inHome(home, command);
        builder.environment().merge("PATH", work + "/npm/node_modules/.bin", (path, codex) -> codex + ":" + path);
        long start = System.nanoTime();
        int status = builder.start().waitFor();
        double millis = (System.nanoTime() - start) / 1e6;
        if (status != 0 || !home.read("output").contains(expected)) {
            throw new IllegalStateException(home.read("output"));
        }
        return millis;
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

    /** The median of each measurement. Who goes first changes every round. */
    private static double[] interleaved(int warmUps, int rounds, List<Callable<Double>> measurements) throws Exception {
        double[][] samples = new double[measurements.size()][warmUps + rounds];
        for (int round = 0; round < warmUps + rounds; round++) {
            for (int i = 0; i < samples.length; i++) {
                int next = (i + round) % samples.length;
                samples[next][round] = measurements.get(next).call();
            }
        }
        return Arrays.stream(samples)
                .mapToDouble(all -> Arrays.stream(all).skip(warmUps).sorted().toArray()[rounds / 2])
                .toArray();
    }

    private static void row(String name, double ours, double theirs, double target) {
        System.out.printf(
                "%-40s %9.1f %9.1f %6.2f %7.2f%s%n",
                name, ours, theirs, ours / theirs, target, ours / theirs <= target ? "" : "  missed");
    }
}
