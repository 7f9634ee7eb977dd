package codexbridge.turn;

import codexbridge.base.Printable;
import codexbridge.json.MemoryBudget;
import java.time.Duration;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Why a turn did not finish, in terms that a client can act on. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Stands between an error and its advice. */
    public static final String FIX = " Fix: ";

    public enum Kind {
        BAD_REQUEST(400),
        /** The provider does not accept the key, or the account is out of money. */
        ACCOUNT(401),
        RATE_LIMIT(429),
        PROVIDER_FAULT(502),
        /** No connection, or it broke. */
        UNREACHABLE(502),
        TIMEOUT(504),
        OVERFLOW(400),
        UNKNOWN_RESPONSE(400),
        UNKNOWN_MODEL(404),
        /** The adapter turns the caller away. */
        FORBIDDEN(403),
        /** The adapter is full or stopping. */
        UNAVAILABLE(503),
        INTERNAL(500);

        private final int status;

        Kind(int status) {
            this.status = status;
        }
    }

    /** A provider's error as it came. Its headers are by lower-case name. */
    public record Original(int status, Map<String, String> headers, String body) {}

    private final Kind kind;
    private final int status;
    private final String code;
    private final @Nullable Duration retryAfter;
    private final String errorText;
    private final FailureId id;
    private final String advice;
    private final transient @Nullable Original original;

    public Failure(Kind kind, String message) {
        this(kind, FailureId.NONE, message);
    }

    public Failure(Kind kind, FailureId id, String message) {
        this(kind, kind.status, "", message, null, "", id, "", null);
    }

    /** {@code code} is a more exact name than the kind's, or "". */
    public Failure(Kind kind, int status, String code, String message, @Nullable Duration retryAfter) {
        this(kind, status, code, message, retryAfter, "", FailureId.NONE, "", null);
    }

    private Failure(
            Kind kind,
            int status,
            String code,
            String message,
            @Nullable Duration retryAfter,
            String errorText,
            FailureId id,
            String advice,
            @Nullable Original original) {
        super(message, null, false, false);
        this.original = original;
        this.id = id;
        this.advice = advice;
        this.errorText = errorText;
        this.kind = kind;
        this.status = status;
        this.code = code;
        this.retryAfter = retryAfter;
    }

    /** A provider's own error, of the kind that its status alone suggests. */
    public static Failure ofProvider(
            int status,
            String code,
            String message,
            @Nullable Duration retryAfter,
            String errorText,
            @Nullable Original original) {
        return new Failure(
                status >= 500 || status == 408 ? Kind.PROVIDER_FAULT : Kind.BAD_REQUEST,
                status,
                code,
                message.isEmpty() ? "HTTP " + status + " with no message" : message,
                retryAfter,
                errorText,
                message.isEmpty() ? FailureId.NO_MESSAGE : FailureId.NONE,
                "",
                original);
    }

    public static Failure badRequest(String message) {
        return new Failure(Kind.BAD_REQUEST, message);
    }

    /** For an answer that has been paid for and will not do, and would be no better if the request were sent again. */
    public static Failure unusableAnswer(String code, String message) {
        return new Failure(Kind.BAD_REQUEST, 502, code, message, null);
    }

    public static Failure mediaInAnswer() {
        return unusableAnswer(
                "unsupported_output",
                "it answered with a picture, a sound or a file, and only text and calls can be passed on. Choose a model that answers in text.");
    }

    public static Failure refused(int status, String code, String message) {
        return new Failure(Kind.FORBIDDEN, status, code, message, null);
    }

    public static Failure tooLarge(String message) {
        return refused(413, "request_too_large", message);
    }

    public static Failure busy(String why) {
        return new Failure(Kind.UNAVAILABLE, 503, "server_busy", why + ". Try again shortly.", Duration.ofSeconds(1));
    }

    /** {@code answering} tells that it is the provider's answer which does not fit, and not the request. */
    public static Failure noRoom(MemoryBudget.Exhausted exhausted, boolean answering) {
        String why = String.valueOf(exhausted.getMessage());
        if (!exhausted.isForGood()) {
            return busy(why);
        }
        return answering
                ? new Failure(Kind.PROVIDER_FAULT, "its reply cannot be held: " + why)
                : tooLarge("the request is too large: " + why + ". Compact the conversation.");
    }

    /** Only the exception's class is named, since its message may quote a prompt or a key. */
    public static Failure ofBug(Throwable bug) {
        return new Failure(
                Kind.INTERNAL,
                "codex-bridge itself failed with " + bug.getClass().getSimpleName()
                        + ". Run it with --verbose --log FILE, and report that file.");
    }

    public static Failure truncated() {
        return new Failure(
                Kind.UNREACHABLE,
                FailureId.BROKEN_STREAM,
                "the stream was truncated: it ended before the answer was finished");
    }

    public static Failure cancelled() {
        return new Failure(Kind.UNAVAILABLE, "the turn was cancelled");
    }

    public Kind kind() {
        return kind;
    }

    public int status() {
        return status;
    }

    public String code() {
        return code;
    }

    public String message() {
        return String.valueOf(getMessage());
    }

    public @Nullable Duration retryAfter() {
        return retryAfter;
    }

    /** All that the provider said, in lower case, to recognise the refusal by; "" if the words are ours. Never shown. */
    public String errorText() {
        return errorText;
    }

    public FailureId id() {
        return id;
    }

    public Failure named(FailureId other) {
        return new Failure(kind, status, code, message(), retryAfter, errorText, other, advice, original);
    }

    /** Null unless the provider gave it a status. */
    public @Nullable Original original() {
        return original;
    }

    /** The remedy that the message names after {@link #FIX}, or "". */
    public String advice() {
        return advice;
    }

    public Failure advising(String remedy) {
        return remedy.isEmpty()
                ? this
                : new Failure(
                        kind, status, code, message() + FIX + remedy, retryAfter, errorText, id, remedy, original);
    }

    public Failure retriedAfter(Duration delay) {
        return new Failure(kind, status, code, message(), delay, errorText, id, advice, original);
    }

    public Failure as(Kind other, int otherStatus) {
        return new Failure(other, otherStatus, code, message(), retryAfter, errorText, id, advice, original);
    }

    /** Whether another provider might well serve the same request. */
    public boolean allowsFailover() {
        return switch (kind) {
            case ACCOUNT, RATE_LIMIT, PROVIDER_FAULT, UNREACHABLE, TIMEOUT -> true;
            default -> false;
        };
    }

    /** Whether the same request may well succeed later, so that Codex sends it again. */
    public boolean mayPass() {
        return kind != Kind.ACCOUNT && allowsFailover();
    }

    public Failure reworded(UnaryOperator<String> wording) {
        return new Failure(kind, status, code, wording.apply(message()), retryAfter, errorText, id, advice, original);
    }

    /** The same failure with keys and escape codes taken out of all that a provider wrote. */
    public Failure masked(UnaryOperator<String> mask) {
        return new Failure(
                kind,
                status,
                mask.apply(Printable.of(code)),
                mask.apply(Printable.of(message())),
                retryAfter,
                "",
                id,
                mask.apply(Printable.of(advice)),
                original == null ? null : new Original(original.status, original.headers, mask.apply(original.body)));
    }
}
