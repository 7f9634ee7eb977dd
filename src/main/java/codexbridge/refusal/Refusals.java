package codexbridge.refusal;

import static java.util.Objects.requireNonNull;

import codexbridge.provider.Profile;
import codexbridge.provider.Refusal;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The table of refusals as one provider sees it: its profile's rows, then those that all share. */
public record Refusals(Profile profile) {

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
        if (wait != null && said.kind() == Failure.Kind.BAD_REQUEST && (verdict == null || !isSpecific(verdict))) {
            return new Diagnosis(as(Refusal.Meaning.RATE_LIMIT, said), remedies, words.named(), false);
        }
        if (verdict == null) {
            return new Diagnosis(said, remedies, words.named(), said.kind() == Failure.Kind.BAD_REQUEST);
        }
        Failure meant = as(requireNonNull(verdict.meaning()), said).advising(adviceOf(verdict, words.said()));
        return new Diagnosis(meant, remedies, words.named(), verdict.meaning() == Refusal.Meaning.UNEXPLAINED);
    }

    /** The likely fix for an error as a client saw it. */
    public String adviceOn(int status, FailureId id, String message) {
        String errorText = message.toLowerCase(Locale.ROOT);
        return matching(status, id.code(), ErrorWords.uncut(errorText))
                .filter(row -> !row.advice().isEmpty())
                .findFirst()
                .map(row -> adviceOf(row, errorText))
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
                profile.refusals().own().stream().filter(row -> matches(row, status, code, words.said())),
                profile.refusals().shared().get().stream()
                        .filter(row ->
                                matches(row, status, code, row.meaning() == null ? words.named() : words.bare())));
    }

    private static Failure as(Refusal.Meaning meaning, Failure said) {
        return switch (meaning) {
            case FINAL, UNEXPLAINED -> said.as(Failure.Kind.BAD_REQUEST, said.status());
            case ACCOUNT -> said.as(Failure.Kind.ACCOUNT, said.status());
            case RATE_LIMIT -> said.as(Failure.Kind.RATE_LIMIT, 429);
            case CONCURRENCY -> said.as(Failure.Kind.RATE_LIMIT, 429).named(FailureId.TOO_MANY_AT_ONCE);
            case LOADING -> said.as(Failure.Kind.PROVIDER_FAULT, 503).named(FailureId.LOADING);
            case RETRY -> said.as(Failure.Kind.PROVIDER_FAULT, said.status() < 500 ? 502 : said.status());
            case UNKNOWN_MODEL -> said.as(Failure.Kind.UNKNOWN_MODEL, said.status());
            case OVERFLOW -> said.as(Failure.Kind.OVERFLOW, said.status() == 413 ? 413 : 400);
        };
    }

    private boolean matches(Refusal row, int status, String code, String errorText) {
        Predicate<Pattern> isFound = word -> word.matcher(errorText).find();
        return (row.statuses().isEmpty() || row.statuses().contains(status))
                && (row.codes().isEmpty() || row.codes().contains(code))
                && (row.protocols().isEmpty() || row.protocols().contains(profile.protocol()))
                && row.words().stream().allMatch(isFound)
                && (row.any().isEmpty() || row.any().stream().anyMatch(isFound))
                && row.unless().stream().noneMatch(isFound)
                && (!row.unknownField() || BlamedFields.callsAFieldUnknown(errorText))
                && (row.fields().isEmpty()
                        || !BlamedFields.named(row.fields(), errorText).isEmpty());
    }

    /** Whether the row goes by more than the status. */
    private static boolean isSpecific(Refusal row) {
        return !row.words().isEmpty()
                || !row.any().isEmpty()
                || !row.codes().isEmpty()
                || !row.fields().isEmpty();
    }

    private static String adviceOf(Refusal row, String errorText) {
        return row.words().stream()
                .findFirst()
                .flatMap(first -> first.matcher(errorText).results().findFirst())
                .map(found -> row.advice().replace("$0", found.group()))
                .orElse(row.advice());
    }
}
