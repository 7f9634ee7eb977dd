package codexbridge.gateway.recovery;

import codexbridge.gateway.log.TurnRecord;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Refusal;
import codexbridge.provider.Refusals;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.DudRetry;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one loop round a request's attempts: each outcome leads to the next attempt, or to the response's end. A request is sent
 * again only if it has changed, or to another provider; waiting and retrying are the client's job.
 */
public final class Recovery {
    private static final int MOST_REMEDIES = 24;

    private final Request request;
    private final ModelCandidates.FailoverOrder models;
    private final Function<Attempt, Dispatch> dispatcher;
    private final EventStream stream;
    private final TurnRecord record;
    private final LearnedSettings learned;
    private final ConversationStates conversations;
    private final RouteFailures failures = new RouteFailures();
    /** So that two remedies cannot undo each other without end. */
    private final List<Attempt> tried = new ArrayList<>();

    private int remedies;
    private String keySent = "";
    private boolean mayRenewKey;

    public Recovery(
            Request request,
            ModelCandidates.FailoverOrder models,
            Function<Attempt, Dispatch> dispatcher,
            EventStream stream,
            TurnRecord record,
            LearnedSettings learned,
            ConversationStates conversations) {
        this.request = request;
        this.models = models;
        this.dispatcher = dispatcher;
        this.stream = stream;
        this.record = record;
        this.learned = learned;
        this.conversations = conversations;
    }

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    public void run() {
        Attempt attempt = atNextModel(request);
        while (true) {
            Outcome outcome = send(attempt);
            if (outcome instanceof Outcome.Answered answer) {
                // The client may send its next request the moment that this response ends.
                if (!answer.isFailure()) {
                    keep(attempt);
                }
                stream.finish(answer);
                return;
            }
            if (outcome instanceof Outcome.WasDud was && attempt.mayAskAgain()) {
                record.mended(was.dud().label());
                attempt = attempt.askingAgain(DudRetry.askAgain(attempt.request(), was.dud(), stream));
                continue;
            }
            Refusals.Diagnosis diagnosis = attempt.model().profile().refusals().diagnose(failureOf(outcome));
            Attempt remedied = stream.mayRewind() ? remedied(attempt, diagnosis) : null;
            if (remedied != null) {
                attempt = remedied;
            } else if (diagnosis.failure().kind() == Failure.Kind.OVERFLOW && conversations.mayCompact(request)) {
                record.mended("overflow-compaction");
                stream.demandCompaction(attempt.model().contextWindow());
                return;
            } else {
                attempt = afterRefusal(attempt, diagnosis.failure());
            }
        }
    }

    private Attempt atNextModel(Request soFar) {
        Model model = learned.applyTo(models.next());
        mayRenewKey = true;
        return new Attempt(soFar, model, learned.ofConversation(request, model), 0);
    }

    private Outcome send(Attempt attempt) {
        Profile profile = attempt.model().profile();
        record.asking(attempt.model());
        if (profile.problem() != null) {
            return new Outcome.Refused(new Failure(Failure.Kind.KEY, profile.problem()));
        }
        try {
            keySent = profile.credentials().source().key();
            tried.add(attempt);
            stream.output().rewind();
            return MemoryBudget.briefly(() -> dispatcher.apply(attempt).send(keySent));
        } catch (Failure failure) {
            return new Outcome.Refused(failure);
        }
    }

    private void keep(Attempt accepted) {
        learned.keep(accepted);
        conversations.recordSuccess(request);
        if (accepted.picturesGone() > 0) {
            record.mended("pictures-left-out");
        }
    }

    /** The failure that a refusal is, or that the last dud becomes. */
    private Failure failureOf(Outcome outcome) {
        if (!(outcome instanceof Outcome.WasDud was)) {
            return ((Outcome.Refused) outcome).failure();
        }
        record.note(was.dud().label());
        // Codex would send a provider's fault again, and each time it would be asked three times.
        return new Failure(
                request.policy().errorsAsEvents() ? Failure.Kind.BAD_REQUEST : Failure.Kind.PROVIDER_FAULT,
                was.dud().reason() + ", though it was asked three times."
                        + (request.isCompaction() ? " The conversation was left as it is." : "")
                        + " Try again or choose another model; `codex-bridge doctor` tests this one.");
    }

    /** The first remedy that changes the request in a way that has not been tried, if there is one. */
    private @Nullable Attempt remedied(Attempt failed, Refusals.Diagnosis diagnosis) {
        Failure failure = diagnosis.failure();
        if (remedies++ >= MOST_REMEDIES) {
            return null;
        }
        for (Refusal row : diagnosis.remedies()) {
            Attempt next = MemoryBudget.briefly(() -> {
                Dispatch sent = dispatcher.apply(failed);
                return new Remedies(
                                failed,
                                sent.settings(),
                                failure.errorText(),
                                sent.lowered().body(),
                                record.tools())
                        .apply(row);
            });
            if (tried.stream().noneMatch(next::repeats) && differ(failed, next)) {
                record.mended(row.name());
                return next;
            }
        }
        // A summary cannot be had by compacting first. It needs no pictures, and then it is made from the newer steps.
        if (failure.kind() == Failure.Kind.OVERFLOW && request.isCompaction()) {
            for (Attempt next : List.of(
                    failed.withPicturesGone(failed.pictures()),
                    failed.trying(new Adjustment.OmitSteps(failed.cuts() + 1)))) {
                if (differ(failed, next)) {
                    record.mended(next.cuts() > failed.cuts() ? "summary-of-newer-steps" : "summary-without-pictures");
                    return next;
                }
            }
        }
        return null;
    }

    private boolean differ(Attempt failed, Attempt next) {
        return MemoryBudget.briefly(() -> !dispatcher
                .apply(failed)
                .lowered()
                .equals(dispatcher.apply(next).lowered()));
    }

    /** The same attempt with a new key, or one at the route's next model. With neither, throws the failure of the whole request. */
    private Attempt afterRefusal(Attempt failed, Failure refusal) {
        Profile profile = failed.model().profile();
        Failure failure = refusal;
        if (refusal.status() == 401 && !refusal.errorText().isEmpty() && mayRenewKey && stream.mayRewind()) {
            mayRenewKey = false;
            try {
                if (profile.credentials().source().renew(keySent)) {
                    record.mended("key-renewed");
                    return failed;
                }
            } catch (Failure commandFailed) {
                failure = commandFailed;
            }
        }
        failures.add(failure, profile);
        if (stream.mayRewind() && models.goesOnAfter(failure, profile)) {
            return atNextModel(failed.request());
        }
        throw conversations.withWait(request, failures.outcome());
    }
}
