package codexbridge.gateway;

import static java.util.Objects.requireNonNull;

import codexbridge.json.MemoryBudget;
import codexbridge.mend.Dud;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Refusal;
import codexbridge.provider.Refusals;
import codexbridge.responses.read.AdapterNotes;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.DudRetry;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The one loop round a request's attempts: a dud or a failure goes in, and the next attempt or the final failure comes
 * out. A request is sent again only if it has changed, or to another provider; waiting and retrying are the client's job.
 */
final class Recovery {
    private static final int MOST_REMEDIES = 24;

    private final Request request;
    private final ModelCandidates.FailoverOrder models;
    private final ProviderCall call;
    private final ConversationStates conversations;
    private final LearnedSettings lessons;
    private final RouteFailures failures = new RouteFailures();
    /** So that two remedies cannot undo each other without end. No set, since the first hash of these records would cost the first turn tens of milliseconds. */
    private final List<Attempt> tried = new ArrayList<>();

    private int remedies;
    private String keySent = "";
    private boolean mayRenewKey;

    Recovery(
            Request request,
            ModelCandidates.FailoverOrder models,
            ProviderCall call,
            ConversationStates conversations,
            LearnedSettings lessons) {
        this.request = AdapterNotes.spelledOut(HistoryEdits.withoutLeftovers(request), call.record()::mended);
        this.models = models;
        this.call = call;
        this.conversations = conversations;
        this.lessons = lessons;
    }

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    void run() {
        Attempt attempt = atNextModel(request);
        while (attempt != null) {
            try {
                Dud dud = send(attempt);
                attempt = dud == null ? null : after(attempt, dud);
            } catch (Failure failure) {
                attempt = after(requireNonNull(attempt), failure);
            }
        }
    }

    private Attempt atNextModel(Request soFar) {
        Model model = models.next();
        mayRenewKey = true;
        return new Attempt(soFar, model, lessons.ofConversation(request, model), 0);
    }

    private @Nullable Dud send(Attempt attempt) {
        call.record().asking(attempt.model());
        String problem = attempt.model().profile().problem();
        if (problem != null) {
            throw new Failure(Failure.Kind.KEY, problem);
        }
        keySent = attempt.model().profile().credentials().key();
        tried.add(attempt);
        call.stream().output().rewind();
        // The client may send its next request the moment that this response ends, so what was learned is kept before
        // that.
        call.stream().beforeFinishing(() -> {
            lessons.keep(attempt);
            conversations.recordSuccess(request);
            if (attempt.picturesGone() > 0) {
                call.record().mended("pictures-left-out");
            }
        });
        try {
            return MemoryBudget.briefly(
                            () -> Optional.ofNullable(Dispatch.of(attempt, call).send()))
                    .orElse(null);
        } finally {
            call.stream().beforeFinishing(() -> {});
        }
    }

    private Attempt after(Attempt failed, Dud dud) {
        if (failed.mayAskAgain()) {
            call.record().mended(dud.label());
            return failed.askingAgain(DudRetry.askAgain(failed.request(), dud, call.stream()));
        }
        call.record().note(dud.label());
        String outcome = request.isCompaction() ? " The conversation was left as it is." : "";
        // Codex would send a provider's fault again, and each time it would be asked three times.
        throw new Failure(
                request.policy().errorsAsEvents() ? Failure.Kind.BAD_REQUEST : Failure.Kind.PROVIDER_FAULT,
                dud.reason() + ", though it was asked three times." + outcome
                        + " Try again or choose another model; `codex-bridge doctor` tests this one.");
    }

    /** Null once the response has ended in another way. */
    private @Nullable Attempt after(Attempt failed, Failure said) {
        Profile profile = failed.model().profile();
        Refusals.Diagnosis diagnosis = profile.refusals().diagnose(said);
        Failure failure = diagnosis.failure();
        Attempt remedied = call.maySendAgain() && remedies++ < MOST_REMEDIES ? remedied(failed, diagnosis) : null;
        if (remedied != null) {
            return remedied;
        }
        if (said.status() == 401 && !said.errorText().isEmpty() && mayRenewKey && call.maySendAgain()) {
            mayRenewKey = false;
            try {
                if (profile.credentials().source().renew(keySent)) {
                    call.record().mended("key-renewed");
                    return failed;
                }
            } catch (Failure commandFailed) {
                failure = commandFailed;
            }
        }
        if (failure.kind() == Failure.Kind.OVERFLOW && conversations.mayCompact(request)) {
            call.record().mended("overflow-compaction");
            call.stream().demandCompaction(failed.model().contextWindow());
            return null;
        }
        failures.add(failure, profile);
        if (call.maySendAgain() && models.goesOnAfter(failure, profile)) {
            return atNextModel(failed.request());
        }
        throw withWait(failures.outcome());
    }

    private @Nullable Attempt remedied(Attempt failed, Refusals.Diagnosis diagnosis) {
        Failure failure = diagnosis.failure();
        for (Refusal row : diagnosis.remedies()) {
            Attempt next = MemoryBudget.briefly(() -> new Remedies(
                            failed,
                            Dispatch.of(failed, call).settings(),
                            failure.errorText(),
                            Dispatch.of(failed, call).lowered().body(),
                            call.record().tools())
                    .apply(row));
            if (tried.stream().noneMatch(next::repeats) && differ(failed, next)) {
                call.record().mended(row.name());
                return next;
            }
        }
        // A summary cannot be had by compacting first. It needs no pictures, and then it is made from the newer steps.
        if (failure.kind() == Failure.Kind.OVERFLOW && request.isCompaction()) {
            for (Attempt next : List.of(
                    failed.withPicturesGone(failed.pictures()),
                    failed.trying(new Adjustment.OmitSteps(failed.cuts() + 1)))) {
                if (differ(failed, next)) {
                    call.record()
                            .mended(
                                    next.cuts() > failed.cuts()
                                            ? "summary-of-newer-steps"
                                            : "summary-without-pictures");
                    return next;
                }
            }
        }
        return null;
    }

    private boolean differ(Attempt failed, Attempt next) {
        return MemoryBudget.briefly(() -> !Dispatch.of(failed, call)
                .lowered()
                .equals(Dispatch.of(next, call).lowered()));
    }

    /** Told of no delay, Codex would spend all its retries in four seconds. */
    private Failure withWait(Failure failure) {
        if (failure.kind() != Failure.Kind.RATE_LIMIT || !request.policy().errorsAsEvents()) {
            return failure;
        }
        Duration wait = conversations.waitAfterRateLimit(request, failure.retryAfter());
        return wait.compareTo(RouteFailures.LONGEST_WAIT) > 0
                ? failure.as(Failure.Kind.KEY, failure.status())
                : failure.retriedAfter(wait);
    }
}
