package codexbridge.provider;

import codexbridge.turn.Failure;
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
    /** The rows that fit a provider's own error, in order. */
    public List<Refusal> matching(Failure failure) {
        return failure.clues().isEmpty()
                ? List.of()
                : matching(failure.status(), failure.code(), failure.clues()).toList();
    }

    /** The failure as the first of {@code rows} that has a meaning sees it. */
    public static Failure judge(Failure failure, List<Refusal> rows) {
        for (Refusal row : rows) {
            Refusal.Meaning meaning = row.meaning();
            if (meaning != null) {
                return switch (meaning) {
                    case FINAL -> failure.as(Failure.Kind.BAD_REQUEST, failure.status());
                    case ACCOUNT -> failure.as(Failure.Kind.KEY, failure.status());
                    case RATE_LIMIT -> failure.as(Failure.Kind.RATE_LIMIT, 429);
                    case RETRY ->
                        failure.as(Failure.Kind.PROVIDER_FAULT, failure.status() < 500 ? 502 : failure.status());
                    case OVERFLOW -> failure.as(Failure.Kind.OVERFLOW, 400);
                };
            }
        }
        return failure;
    }

    /** The likely fix for an error as a client saw it. */
    public String adviceOn(int status, String message) {
        String clues = message.toLowerCase(Locale.ROOT);
        return matching(status, "", clues)
                .filter(row -> !row.advice().isEmpty())
                .findFirst()
                .map(row -> row.adviceOn(clues))
                .orElse("");
    }

    private Stream<Refusal> matching(int status, String code, String clues) {
        return Stream.concat(own.stream(), shared.get().stream())
                .filter(row -> row.matches(status, code, clues, protocol));
    }
}
