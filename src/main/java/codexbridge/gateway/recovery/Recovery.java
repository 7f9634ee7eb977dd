package codexbridge.gateway.recovery;

import codexbridge.gateway.log.TurnRecord;
import codexbridge.gateway.vision.Described;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Profile;
import codexbridge.provider.Refusals;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.DudRetry;
import codexbridge.responses.write.EventStream;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Failure;
import java.util.function.Function;

/**
 * The one loop round a request's attempts: each outcome leads to the next attempt, or to the response's end. {@link Resends}
 * says what is worth sending after a refusal; waiting is the client's job.
 */
public final class Recovery {

    private final Request request;
    private final ModelCandidates.FailoverOrder models;
    private final Function<Attempt, Dispatch> dispatcher;
    private final Function<Request, Described> describer;
    private final EventStream stream;
    private final TurnRecord record;
    private final LearnedSettings learned;
    private final ConversationStates conversations;
    private final RouteFailures failures = new RouteFailures();
    private Resends resends;
    private String keySent = "";
    private boolean mayRenewKey;

    public Recovery(
            Request request,
            ModelCandidates.FailoverOrder models,
            Function<Attempt, Dispatch> dispatcher,
            Function<Request, Described> describer,
            EventStream stream,
            TurnRecord record,
            LearnedSettings learned,
            ConversationStates conversations) {
        this.request = request;
        this.models = models;
        this.dispatcher = dispatcher;
        this.describer = describer;
        this.stream = stream;
        this.record = record;
        this.learned = learned;
        this.conversations = conversations;
        this.resends = new Resends(dispatcher, record);
    }

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    public void run() {
        Attempt attempt = atNextModel(request);
        while (true) {
            Attempt sent = prepared(attempt);
            Outcome outcome = send(sent);
            if (outcome instanceof Outcome.Answered answer) {
                // The client may send its next request the moment that this response ends.
                if (!answer.isFailure()) {
                    keep(sent);
                }
                stream.finish(answer);
                return;
            }
            if (outcome instanceof Outcome.WasDud was && attempt.mayAskAgain()) {
                record.mended(was.dud().label());
                attempt = attempt.askingAgain(DudRetry.askAgain(attempt.request(), was.dud(), stream));
                continue;
            }
            Refusals.Diagnosis diagnosis = sent.diagnose(failureOf(outcome));
            Attempt remedied = stream.canRetry() ? resends.after(sent, diagnosis) : null;
            if (remedied != null) {
                attempt = remedied.at(attempt.request());
            } else if (diagnosis.failure().kind() == Failure.Kind.OVERFLOW && conversations.mayCompact(request)) {
                record.mended("overflow-compaction");
                stream.demandCompaction(attempt.model().contextWindow());
                return;
            } else {
                attempt = afterRefusal(attempt, resends.standing(diagnosis));
            }
        }
    }

    private Attempt atNextModel(Request soFar) {
        mayRenewKey = true;
        resends = new Resends(dispatcher, record);
        Attempt first = learned.firstAttempt(soFar, models.next());
        // With its tools, this is all that has just overflowed, and more.
        return conversations.followsOverflow(request) ? first.withoutTools() : first;
    }

    /** The attempt with words for the pictures that its model cannot see. Its reply will tell the client of those, and of what is given up. */
    private Attempt prepared(Attempt attempt) {
        Described described = attempt.isBlind() && attempt.model().profile().problem() == null
                ? describer.apply(attempt.request())
                : Described.not(attempt.request());
        Attempt ready = attempt.at(described.request());
        stream.notices().attach(described.envelope());
        stream.notices().announce(new LossNotices(ready).fresh(described.notices()));
        return ready;
    }

    private Outcome send(Attempt attempt) {
        Profile profile = attempt.model().profile();
        record.asking(attempt.model());
        if (profile.problem() != null) {
            return new Outcome.Refused(new Failure(Failure.Kind.ACCOUNT, profile.problem()));
        }
        try {
            keySent = profile.credentials().source().key(stream.cancellation());

            stream.output().rewind();

            return MemoryBudget.scoped(() -> dispatcher.apply(attempt).send(keySent));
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

    /** The same attempt with a new key, or one at the route's next model. With neither, throws the failure of the whole request. */
    private Attempt afterRefusal(Attempt failed, Failure refusal) {
        Profile profile = failed.model().profile();
        Failure failure = refusal;
        if (refusal.status() == 401 && !refusal.errorText().isEmpty() && mayRenewKey && stream.canRetry()) {
            mayRenewKey = false;
            try {
                if (profile.credentials().source().renew(keySent, stream.cancellation())) {
                    record.mended("key-renewed");
                    return failed;
                }
            } catch (Failure commandFailed) {
                failure = commandFailed;
            }
        }
        failures.add(failure, profile);
        if (stream.canRetry() && models.goesOnAfter(failure, profile)) {
            return atNextModel(failed.request());
        }
        throw conversations.withWait(request, failures.outcome());
    }
}
