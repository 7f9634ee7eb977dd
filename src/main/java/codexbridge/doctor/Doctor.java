package codexbridge.doctor;

import codexbridge.config.Home;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.server.Server;
import java.io.File;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Runs the set-up and then the chosen checks, a few at a time. */
public final class Doctor {
    /** Few enough for a free tier's rate limit, or for a local server's slots. */
    private static final int SIDE_BY_SIDE = 4;

    /** Starts the real adapter for these providers, on a free port. */
    public interface Adapters {
        Server start(Routing providers, String token);
    }

    /** Is told of the checks as they go, from one thread and in the order of the report. */
    public interface Progress {
        void waitingFor(String id);

        void finished(Result result);
    }

    private final Adapters adapters;
    private final Map<String, String> environment;
    private final Progress progress;
    private final List<Result> results = new ArrayList<>();
    private final Setup setup;

    public Doctor(Adapters adapters, Map<String, String> environment, Progress progress) {
        this.adapters = adapters;
        this.environment = environment;
        this.progress = progress;
        this.setup = new Setup(environment, (id, check) -> report(id, () -> Result.of(id, false, check)));
    }

    /** {@code configuration} may throw a {@link UserError}, which is then a failed check. */
    public Report examine(Supplier<Routing> configuration, Set<Check> checks) {
        setup.run(configuration, checks.contains(Check.CODEX));
        Model subject = setup.subject();
        ExecutorService threads = Executors.newFixedThreadPool(SIDE_BY_SIDE);
        try (TestBench bench = new TestBench(adapters, environment, subject)) {
            Map<Check, CompletableFuture<Result>> running = new TreeMap<>();
            // Codex takes longest, so it starts first.
            checks.stream()
                    .sorted(Comparator.comparing((Check check) -> check != Check.CODEX)
                            .thenComparing(Comparator.naturalOrder()))
                    .forEach(check -> {
                        Supplier<Verdict> body = () -> subject != null || check.isInjected()
                                ? check.run(bench)
                                : Verdict.skip(setup.obstacle());
                        running.put(
                                check,
                                CompletableFuture.supplyAsync(
                                        () -> Result.of(check.id(), check.isInjected(), body), threads));
                    });
            running.forEach((check, result) -> report(check.id(), result::join));

            return new Report(
                    subject == null ? "" : subject.fullName(), results, bench.usage(), bench.firstTokenMillis());
        } finally {
            threads.shutdownNow();
        }
    }

    private Result report(String id, Supplier<Result> outcome) {
        progress.waitingFor(id);
        Result raw = outcome.get();
        Result shown = new Result(
                id,
                raw.injected(),
                raw.millis(),
                new Verdict(raw.verdict().status(), safeToPaste(raw.verdict().detail())));
        results.add(shown);
        progress.finished(shown);
        return shown;
    }

    private String safeToPaste(String detail) {
        String home = Home.userHome(environment).toString();
        return setup.mask(home.length() > 1 ? detail.replace(home + File.separator, "~" + File.separator) : detail);
    }
}
