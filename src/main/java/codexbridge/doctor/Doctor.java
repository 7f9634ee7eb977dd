package codexbridge.doctor;

import static java.util.Objects.requireNonNull;

import codexbridge.adapter.AdapterFactory;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.config.Home;
import codexbridge.config.ProfileEditor;
import codexbridge.config.Profiles;
import codexbridge.files.TomlText;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.server.Server;
import codexbridge.terminal.ProgressLines;
import codexbridge.upstream.Upstream;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs the set-up and then the chosen checks, a few at a time. */
public final class Doctor {
    /** Few enough for a free tier's rate limit, or for a local server's slots. */
    private static final int SIDE_BY_SIDE = 4;

    /** Starts the real adapter for these providers, on a free port. */
    public interface Adapters {
        Server start(Routing providers, String token);

        /** The only types of tool that they let through; null for no such list. */
        default @Nullable List<String> toolTypes() {
            return null;
        }

        /** With the user's settings. */
        static Adapters of(Home home) {
            Upstream shared = new Upstream(home.networkEnvironment());
            return new Adapters() {
                @Override
                public Server start(Routing providers, String token) {
                    return AdapterFactory.bare(providers, toolTypes(), token, shared);
                }

                @Override
                public @Nullable List<String> toolTypes() {
                    try {
                        return home.settings().toolTypes();
                    } catch (UserError reportedByTheSetUp) {
                        return null;
                    }
                }
            };
        }
    }

    private final Adapters adapters;
    private final Map<String, String> environment;
    private final ProgressLines progress;
    private final Map<String, Result> results = new LinkedHashMap<>();
    private final Setup setup;

    public Doctor(Adapters adapters, Map<String, String> environment, ProgressLines progress) {
        this.adapters = adapters;
        this.environment = environment;
        this.progress = progress;
        this.setup = new Setup(environment, progress::note);
    }

    /**
     * Runs the checks, and tells {@code progress} of each.
     *
     * @param configuration may throw a {@link UserError}, which is then a failed check
     * @param profiles where to write the settings that help; null only reports those that refusals taught
     */
    public Report examine(Supplier<Routing> configuration, Set<Check> wanted, @Nullable Profiles profiles) {
        setup.local(configuration, wanted.contains(Check.CODEX)).forEach(this::report);
        Set<Check> checks = wanted.stream()
                .filter(check -> check != Check.SEARCH || setup.searcher() != null)
                .filter(check -> check != Check.VISION || setup.describer() != null)
                .collect(Collectors.toSet());
        progress.waitingFor("key");
        List<Result> remote = setup.remote();
        Model subject = setup.subject();
        try (TestBench bench = new TestBench(adapters, environment, subject, setup.searcher(), setup.describer())) {
            Result refusal = setup.keyRefusal(bench).orElse(null);
            if (refusal != null) {
                report(refusal);
                remote.stream()
                        .skip(1)
                        .forEach(result -> report(Result.skipped(result.id(), false, Setup.ACCOUNT_REFUSED)));
                checks.stream()
                        .sorted()
                        .forEach(
                                check -> report(Result.skipped(check.id(), check.isInjected(), Setup.ACCOUNT_REFUSED)));
            } else {
                remote.forEach(this::report);
                run(checks, bench);
            }
            if (refusal == null && subject != null) {
                Adjustments found =
                        profiles == null ? bench.learned() : fix(checks, bench, wanted.size() == Check.values().length);
                if (!found.isEmpty()) {
                    report(Result.of("learned", false, () -> learned(subject, found, profiles)));
                }
            }
            return new Report(
                    subject == null ? "" : subject.fullName(),
                    List.copyOf(results.values()),
                    bench.usage(),
                    bench.firstTokenMillis());
        }
    }

    private void run(Set<Check> checks, TestBench bench) {
        ExecutorService threads = Executors.newFixedThreadPool(SIDE_BY_SIDE);
        try {
            Map<Check, CompletableFuture<Result>> running = new TreeMap<>();
            // Codex takes longest, so it starts first.
            checks.stream()
                    .sorted(Comparator.comparing((Check check) -> check != Check.CODEX)
                            .thenComparing(Comparator.naturalOrder()))
                    .forEach(check -> running.put(
                            check,
                            CompletableFuture.supplyAsync(
                                    () -> setup.obstacle().isEmpty() || check.isInjected()
                                            ? bench.run(check)
                                            : Result.skipped(check.id(), false, setup.obstacle()),
                                    threads)));
            running.forEach((check, result) -> {
                progress.waitingFor(check.id());
                report(result.join());
            });
        } finally {
            threads.shutdownNow();
        }
    }

    /** Looks for remedies to the failed checks, and reports again each that is cured. */
    private Adjustments fix(Set<Check> checks, TestBench bench, boolean surveys) {
        Fixer fixer = new Fixer(bench);
        for (Check check : new TreeSet<>(checks)) {
            Result first = requireNonNull(results.get(check.id()));
            if (first.failed() && !check.isInjected() && !check.isOfAHelper() && !bench.isAccountRefused()) {
                progress.note("trying remedies for " + check.id());
                Result fixed = fixer.fix(check, first);
                if (fixed.worked()) {
                    report(fixed);
                }
            }
        }
        if (surveys && !bench.isAccountRefused()) {
            progress.waitingFor("learned");
            fixer.survey();
            progress.note("");
        }
        return fixer.found();
    }

    private static Verdict learned(Model model, Adjustments found, @Nullable Profiles profiles) {
        ObjectNode settings = found.toProfile(model);
        String text = TomlText.of(settings).strip();
        if (profiles == null) {
            return Verdict.warn(
                    "the provider refused some requests until they had these settings, which `doctor --fix` saves:\n"
                            + text);
        }
        try {
            return Verdict.pass("saved in "
                    + new ProfileEditor(profiles).amend(model.profile().name(), settings) + ":\n" + text);
        } catch (UserError unwritable) {
            return new Verdict(Verdict.Status.FAIL, unwritable.getMessage() + " These are the settings:\n" + text);
        }
    }

    private void report(Result raw) {
        Verdict verdict = raw.verdict();
        Result shown = new Result(
                raw.id(),
                raw.injected(),
                raw.millis(),
                new Verdict(
                        verdict.status(), safeToPaste(verdict.finding()), safeToPaste(verdict.fix()), verdict.id()));
        results.put(shown.id(), shown);
        shown.printOn(progress);
    }

    private String safeToPaste(String detail) {
        String home = UserPaths.home(environment).toString();
        return setup.mask(home.length() > 1 ? detail.replace(home + File.separator, "~" + File.separator) : detail);
    }
}
