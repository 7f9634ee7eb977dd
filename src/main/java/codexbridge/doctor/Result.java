package codexbridge.doctor;

import codexbridge.base.UserError;
import codexbridge.terminal.ProgressLines;
import codexbridge.turn.Failure;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** One line of the report. {@code injected} tells that the fault was staged by us, and the provider took no part. */
public record Result(String id, boolean injected, long millis, Verdict verdict) {
    /** Runs a check, and makes whatever stops it its failure. */
    static Result of(String id, boolean injected, Supplier<Verdict> check) {
        long start = System.nanoTime();
        Verdict verdict;
        try {
            verdict = check.get();
        } catch (Verdict.Failed failed) {
            verdict = failed.verdict();
        } catch (UserError | Failure | UncheckedIOException e) {
            verdict = new Verdict(Verdict.Status.FAIL, String.valueOf(e.getMessage()));
        }
        return new Result(id, injected, TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start), verdict);
    }

    static Result skipped(String id, boolean injected, String why) {
        return new Result(id, injected, 0, Verdict.skip(why));
    }

    void printOn(ProgressLines lines) {
        String time = millis < 10_000 ? millis + " ms" : millis / 1000 + " s";
        int colour = switch (verdict.status()) {
            case PASS -> 32;
            case WARN -> 33;
            case FAIL -> 31;
            case SKIP -> 2;
        };
        String head = String.format(Locale.ROOT, "  %-19s %-8s %7s", id, mode(), time);
        lines.finished(
                status(),
                colour,
                head,
                verdict.fix().isEmpty()
                        ? List.of(verdict.finding())
                        : List.of(verdict.finding(), Failure.FIX.stripLeading() + verdict.fix()));
    }

    public String mode() {
        return injected ? "injected" : "live";
    }

    public String status() {
        return verdict.status().name().toLowerCase(Locale.ROOT);
    }

    public boolean failed() {
        return verdict.status() == Verdict.Status.FAIL;
    }

    boolean worked() {
        return !failed() && verdict.status() != Verdict.Status.SKIP;
    }
}
