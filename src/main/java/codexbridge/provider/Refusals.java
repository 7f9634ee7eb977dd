package codexbridge.provider;

import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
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

    /** {@code failure} is of the kind that the table says, and {@code remedies} are the rows that have one to try. */
    public record Diagnosis(Failure failure, List<Refusal> remedies) {}

    /** Looks a provider's error up in the rows. A failure in our own words is left as it is. */
    public Diagnosis diagnose(Failure said) {
        List<Refusal> remedies = new ArrayList<>();
        Iterator<Refusal> rows = said.errorText().isEmpty()
                ? Collections.emptyIterator()
                : matching(said.status(), said.code(), said.errorText()).iterator();
        while (rows.hasNext()) {
            Refusal row = rows.next();
            Refusal.Meaning meaning = row.meaning();
            if (row.remedy() != null) {
                remedies.add(row);
            }
            if (meaning != null) {
                return new Diagnosis(as(meaning, said).advising(row.adviceOn(said.errorText())), remedies);
            }
        }
        return new Diagnosis(said, remedies);
    }

    /** The likely fix for an error as a client saw it. */
    public String adviceOn(int status, FailureId id, String message) {
        String errorText = message.toLowerCase(Locale.ROOT);
        return matching(status, id.code(), errorText)
                .filter(row -> !row.advice().isEmpty())
                .findFirst()
                .map(row -> row.adviceOn(errorText))
                .orElse("");
    }

    /** The rows with settings to try on a check that failed so. */
    public List<Refusal> fixesFor(FailureId id, String failure) {
        return matching(0, id.code(), failure.toLowerCase(Locale.ROOT))
                .filter(row -> !row.fix().isEmpty())
                .toList();
    }

    private Stream<Refusal> matching(int status, String code, String errorText) {
        return Stream.concat(own.stream(), shared.get().stream())
                .filter(row -> row.matches(status, code, errorText, protocol));
    }

    private static Failure as(Refusal.Meaning meaning, Failure said) {
        return switch (meaning) {
            case FINAL -> said.as(Failure.Kind.BAD_REQUEST, said.status());
            case ACCOUNT -> said.as(Failure.Kind.KEY, said.status());
            case RATE_LIMIT -> said.as(Failure.Kind.RATE_LIMIT, 429);
            case RETRY -> said.as(Failure.Kind.PROVIDER_FAULT, said.status() < 500 ? 502 : said.status());
            case UNKNOWN_MODEL -> said.as(Failure.Kind.UNKNOWN_MODEL, said.status());
            case OVERFLOW -> said.as(Failure.Kind.OVERFLOW, 400);
        };
    }
}
