package codexbridge.gateway.attempt;

import codexbridge.gateway.log.TurnRecord;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Refusal;
import codexbridge.refusal.Refusals;
import codexbridge.turn.Failure;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Chooses what to send to a model after it has refused a request: words propose, and trials decide. A change proves nothing
 * unless the unchanged request fails again, so that is sent first, unless a 4xx has named what it refuses.
 */
public final class Resends {

    private static final int MOST_FOR_ONE_ERROR = 5;
    private static final Pattern WORD_WITH_A_DIGIT = Pattern.compile("[a-z_-]{0,64}\\d[\\w-]*");

    /** A change to try, under its name in the log. */
    private record Trial(String name, UnaryOperator<Attempt> change) {}

    /** A trial against an {@code error}; {@code from} is the attempt before any of its name. */
    private record Step(String name, String error, Attempt from, Attempt to) {
        Step leadingTo(Attempt other) {
            return new Step(name, error, from, other);
        }
    }

    /** For a refusal that no row explains: any of these may have wedged the thread. Only the first takes nothing from a program. */
    private static final List<Trial> WITHOUT_WORDS = List.of(
            new Trial("tried-without-cache-marks", Attempt::withoutChatsCacheMarks),
            new Trial("tried-without-pictures", attempt -> attempt.withPicturesGone(attempt.pictures())),
            new Trial("tried-without-thinking", Attempt::withoutOldThinking));

    private final Function<Attempt, Dispatch> dispatcher;
    private final TurnRecord record;
    private final Set<String> inVain;
    private final Set<String> inVainBefore;

    /** So that two remedies cannot undo each other without end. */
    private final List<Attempt> tried = new ArrayList<>();

    /** The causes that an unchanged request has been sent for: a remedy's name, or "" for the unknown one. */
    private final Set<String> controlled = new HashSet<>();

    private @Nullable Step last;
    private @Nullable Failure firstUnexplained;
    private String lastError = "";
    private int repeats;

    /** {@code inVain} has the trials that have not helped in this step of Codex's, and is added to. */
    public Resends(Function<Attempt, Dispatch> dispatcher, TurnRecord record, Set<String> inVain) {
        this.inVain = inVain;
        this.inVainBefore = Set.copyOf(inVain);
        this.dispatcher = dispatcher;
        this.record = record;
    }

    /** The next attempt, which may be the same one; null if the refusal stands. */
    public @Nullable Attempt after(Attempt failed, Refusals.Diagnosis diagnosis) {
        note(failed, diagnosis);
        boolean overflow = diagnosis.failure().kind() == Failure.Kind.OVERFLOW;
        if (repeats >= MOST_FOR_ONE_ERROR && !overflow) {
            return null;
        }
        Step remedy = firstNew(
                failed,
                diagnosis.remedies().stream()
                        .map(row -> remedy(row, diagnosis.words()))
                        .toList(),
                !overflow);
        if (remedy != null) {
            return proving(failed, remedy, diagnosis.failure());
        }

        if (!diagnosis.unexplained()) {
            return null;
        }
        if (needsControl("")) {
            return control(failed);
        }
        return take(unproven(
                firstNew(failed, failed.policy().mayOmit() ? WITHOUT_WORDS : WITHOUT_WORDS.subList(0, 1), true)));
    }

    /** What the client is to hear of a refusal that stands. A trial may have brought another error, of our own making. */
    public Failure standing(Refusals.Diagnosis diagnosis) {
        boolean ofOurMaking = diagnosis.unexplained() && isWithoutWords(last);
        return ofOurMaking && firstUnexplained != null ? firstUnexplained : diagnosis.failure();
    }

    private void note(Attempt failed, Refusals.Diagnosis diagnosis) {
        tried.add(failed);
        // Ids, counts and positions differ between errors that are the same.
        String error = diagnosis.failure().status()
                + WORD_WITH_A_DIGIT.matcher(diagnosis.words()).replaceAll("");
        repeats = error.equals(lastError) ? repeats + 1 : 0;
        lastError = error;
        if (last != null && last.error().equals(error)) {
            inVain.add(nameOf(last.name(), failed));
        }
        if (diagnosis.unexplained() && !isWithoutWords(last)) {
            firstUnexplained = diagnosis.failure();
        }
    }

    private @Nullable Attempt proving(Attempt failed, Step remedy, Failure failure) {
        boolean named = failure.status() < 500 && failure.status() != 408 && failure.status() != 429;
        if (!named && needsControl(remedy.name())) {
            return control(failed);
        }
        // A balance changes.
        return take(
                failure.kind() == Failure.Kind.ACCOUNT && failure.status() != 403
                        ? remedy.leadingTo(remedy.to().teachingNoMoreThan(remedy.from()))
                        : named ? remedy : unproven(remedy));
    }

    /** A fault may pass just as something is given up, so that one success proves nothing. */
    private static @Nullable Step unproven(@Nullable Step step) {
        return step == null ? null : step.leadingTo(step.to().losingOnlyForNow(step.from()));
    }

    private static String nameOf(String trial, Attempt attempt) {
        return trial + " " + attempt.model().fullName();
    }

    private static boolean isWithoutWords(@Nullable Step step) {
        return step != null
                && WITHOUT_WORDS.stream().anyMatch(trial -> trial.name().equals(step.name()));
    }

    private boolean needsControl(String cause) {
        return controlled.add(cause) && repeats == 0;
    }

    private Attempt control(Attempt failed) {
        record.mended("resent");
        return failed;
    }

    private @Nullable Attempt take(@Nullable Step step) {
        if (step == null) {
            return null;
        }
        record.mended(step.name());
        last = last != null && last.name().equals(step.name())
                ? new Step(step.name(), lastError, last.from(), step.to())
                : step;
        return step.to();
    }

    private Trial remedy(Refusal row, String words) {
        return new Trial(
                row.name(),
                attempt -> MemoryBudget.scoped(() -> {
                    Dispatch sent = dispatcher.apply(attempt);
                    return new Remedies(
                                    attempt,
                                    sent.settings(),
                                    words,
                                    sent.toProvider().body(),
                                    record.tools())
                            .apply(row);
                }));
    }

    /** The first trial that changes the request in a new way. With {@code takesBack}, what was given up or translated in vain comes back first. */
    private @Nullable Step firstNew(Attempt failed, List<Trial> trials, boolean takesBack) {
        Step undone = takesBack
                        && last != null
                        && last.error().equals(lastError)
                        && last.to().losesMoreThan(last.from())
                ? last
                : null;
        for (Trial trial : trials) {
            Attempt from = undone == null || undone.name().equals(trial.name()) ? failed : undone.from();

            Attempt next = trial.change().apply(from);
            if (!inVainBefore.contains(nameOf(trial.name(), failed))
                    && tried.stream().noneMatch(next::repeats)
                    && differ(from, next)) {
                return new Step(trial.name(), lastError, from, next);
            }
        }
        return null;
    }

    /** A program's pictures may have no way to a model that has turned out to be blind, which is for the attempt itself to say. */
    private boolean differ(Attempt one, Attempt other) {
        return one.isBlind() != other.isBlind()
                || MemoryBudget.scoped(() -> !dispatcher
                        .apply(one)
                        .toProvider()
                        .equals(dispatcher.apply(other).toProvider()));
    }
}
