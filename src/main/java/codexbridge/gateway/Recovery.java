package codexbridge.gateway;

import codexbridge.mend.Dud;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Refusal;
import codexbridge.provider.Refusals;
import codexbridge.responses.Notes;
import codexbridge.responses.Request;
import codexbridge.turn.Failure;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one loop round a request's attempts: a failure goes in, and the next attempt or the final failure comes out. A
 * request is sent again only if it has changed, or to another provider. Every attempt is counted, with its tokens.
 */
final class Recovery {
    private final Request request;
    private final Iterator<Model> models;
    private final ProviderCall call;
    private final OverflowGuard overflows;

    /** {@code models} are in failover order. */
    Recovery(Request request, List<Model> models, ProviderCall call, OverflowGuard overflows) {
        this.request = Notes.spelledOut(request, call.record()::mended);
        this.models = models.iterator();
        this.call = call;
        this.overflows = overflows;
    }

    /** Returns once the response has ended, or throws a {@link Failure} and leaves it open. */
    void run() {
        Attempt attempt = new Attempt(request, models.next());
        while (attempt != null) {
            try {
                Dud dud = send(attempt);
                if (dud == null) {
                    overflows.recordSuccess(request);
                    return;
                }
                attempt = after(attempt, dud);
            } catch (Failure failure) {
                attempt = after(attempt, failure);
            }
        }
    }

    private @Nullable Dud send(Attempt attempt) {
        call.stream().rewind();
        call.record().asking(attempt.model());
        String problem = attempt.model().profile().problem();
        if (problem != null) {
            throw new Failure(Failure.Kind.KEY, problem);
        }
        return Dispatch.of(attempt, call).send();
    }

    private Attempt after(Attempt failed, Dud dud) {
        if (failed.mayAskAgain()) {
            call.record().mended(dud.label());
            return failed.askingAgain(Notes.askAgain(failed.request(), dud, call.stream()));
        }
        call.record().note(dud.label());
        String outcome = request.isCompaction() ? " The conversation was left as it is." : "";
        // Codex would send a provider's fault again, and each time it would be asked three times.
        throw new Failure(
                request.caller().isCodex() ? Failure.Kind.BAD_REQUEST : Failure.Kind.PROVIDER_FAULT,
                dud.reason() + ", though it was asked three times." + outcome
                        + " Try again or choose another model; `codex-bridge doctor` tests this one.");
    }

    /** Null once the response has ended in another way. */
    private @Nullable Attempt after(Attempt failed, Failure said) {
        Profile profile = failed.model().profile();
        List<Refusal> rows = profile.refusals().matching(said);
        Failure failure = Refusals.judge(said, rows);
        Attempt remedied = call.maySendAgain() ? remedied(failed, failure, rows) : null;
        if (remedied != null) {
            return remedied;
        }
        if (failure.kind() == Failure.Kind.OVERFLOW && overflows.mayCompact(request)) {
            call.record().note("overflow-compaction");
            call.stream().demandCompaction(failed.model().contextWindow());
            return null;
        }
        if (models.hasNext() && failure.allowsFailover() && call.mayFailOver()) {
            call.record().note("failover:" + profile.name() + ":" + failure.status());
            return new Attempt(request, models.next());
        }
        throw attributed(failure, profile);
    }

    private @Nullable Attempt remedied(Attempt failed, Failure failure, List<Refusal> rows) {
        for (Refusal row : rows) {
            Refusal.Remedy remedy = row.remedy();
            if (remedy != null
                    && (remedy != Refusal.Remedy.NO_PICTURES
                            || failure.kind() == Failure.Kind.BAD_REQUEST
                            || failure.status() == 500)) {
                Attempt next = Remedies.apply(remedy, failed);
                if (differ(failed, next)) {
                    call.record().note(row.name());
                    return next;
                }
            }
        }
        if (failure.kind() == Failure.Kind.OVERFLOW && request.isCompaction() && differ(failed, failed.shorter())) {
            call.record().note("summary-of-newer-steps");
            return failed.shorter();
        }
        return null;
    }

    private boolean differ(Attempt failed, Attempt next) {
        return !Dispatch.of(failed, call)
                .lowered()
                .equals(Dispatch.of(next, call).lowered());
    }

    /** Says whose words these are, and for a refused key where that came from. */
    private static Failure attributed(Failure failure, Profile profile) {
        if (profile.problem() != null) {
            return failure;
        }
        boolean keyRefused =
                failure.status() == 401 && !profile.credentials().key().isEmpty();
        return failure.reworded(message -> profile.name() + ": " + message
                + (keyRefused
                        ? " (HTTP 401; the key is from " + profile.credentials().keyOrigin() + ")"
                        : ""));
    }
}
