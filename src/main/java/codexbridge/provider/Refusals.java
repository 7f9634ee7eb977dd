package codexbridge.provider;

import static java.util.Objects.requireNonNull;

import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The table of refusals as one provider sees it: its profile's rows, then those that all share.
 *
 * @param shared is asked only after a failure, so that a launch need not read it
 */
public record Refusals(Protocol protocol, List<Refusal> own, Supplier<List<Refusal>> shared) {

    /**
     * What an error means, and what may help.
     *
     * @param failure of the kind that the table says
     * @param remedies the rows that have one to try
     * @param words the provider's own, with the names in them
     * @param unexplained whether the request is at fault, and no row says why
     */
    public record Diagnosis(Failure failure, List<Refusal> remedies, String words, boolean unexplained) {}

    /** Looks a provider's error up in the rows. A failure in our own words is left as it is. */
    public Diagnosis diagnose(Failure refusal, RefusedRequest request) {
        if (refusal.errorText().isEmpty()) {
            return new Diagnosis(refusal, List.of(), "", false);
        }
        ErrorWords words = ErrorWords.of(request.withoutEchoes(refusal.errorText()));
        Duration wait = refusal.retryAfter() == null ? RetryDelays.inWords(words.bare()) : refusal.retryAfter();
        Failure said = wait == null ? refusal : refusal.retriedAfter(wait);
        List<Refusal> rows = matching(said.status(), said.code(), words)
                .filter(row -> !row.ifLarge() || request.isLarge(words.bare()))
                .toList();
        Refusal verdict =
                rows.stream().filter(row -> row.meaning() != null).findFirst().orElse(null);
        List<Refusal> remedies = rows.stream()
                .limit(verdict == null ? rows.size() : rows.indexOf(verdict) + 1)
                .filter(row -> row.remedy() != null)
                .toList();
        // A wait that the provider names outranks its status.
        if (wait != null && said.kind() == Failure.Kind.BAD_REQUEST && (verdict == null || !verdict.isSpecific())) {
            return new Diagnosis(as(Refusal.Meaning.RATE_LIMIT, said), remedies, words.named(), false);
        }
        if (verdict == null) {
            return new Diagnosis(said, remedies, words.named(), said.kind() == Failure.Kind.BAD_REQUEST);
        }
        Failure meant = as(requireNonNull(verdict.meaning()), said).advising(verdict.adviceOn(words.said()));
        return new Diagnosis(meant, remedies, words.named(), verdict.meaning() == Refusal.Meaning.UNEXPLAINED);
    }

    /** The likely fix for an error as a client saw it. */
    public String adviceOn(int status, FailureId id, String message) {
        String errorText = message.toLowerCase(Locale.ROOT);
        return matching(status, id.code(), ErrorWords.uncut(errorText))
                .filter(row -> !row.advice().isEmpty())
                .findFirst()
                .map(row -> row.adviceOn(errorText))
                .orElse("");
    }

    /** The rows with settings to try on a check that failed so. */
    public List<Refusal> fixesFor(FailureId id, String failure) {
        String errorText = failure.toLowerCase(Locale.ROOT);
        return matching(0, id.code(), ErrorWords.uncut(errorText))
                .filter(row -> !row.fix().isEmpty())
                .toList();
    }

    private Stream<Refusal> matching(int status, String code, ErrorWords words) {
        return Stream.concat(
                own.stream().filter(row -> row.matches(status, code, words.said(), protocol)),
                shared.get().stream()
                        .filter(row -> row.matches(
                                status, code, row.meaning() == null ? words.named() : words.bare(), protocol)));
    }

    private static Failure as(Refusal.Meaning meaning, Failure said) {
        return switch (meaning) {
            case FINAL, UNEXPLAINED -> said.as(Failure.Kind.BAD_REQUEST, said.status());
            case ACCOUNT -> said.as(Failure.Kind.ACCOUNT, said.status());
            case RATE_LIMIT -> said.as(Failure.Kind.RATE_LIMIT, 429);
            case RETRY -> said.as(Failure.Kind.PROVIDER_FAULT, said.status() < 500 ? 502 : said.status());
            case UNKNOWN_MODEL -> said.as(Failure.Kind.UNKNOWN_MODEL, said.status());
            case OVERFLOW -> said.as(Failure.Kind.OVERFLOW, said.status() == 413 ? 413 : 400);
        };
    }
}
