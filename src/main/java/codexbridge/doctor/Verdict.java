package codexbridge.doctor;

import codexbridge.base.Printable;
import codexbridge.turn.Failure;
import codexbridge.turn.FailureId;

/** What a check found, and the likely {@code fix} of a failure, which may be "". */
public record Verdict(Status status, String finding, String fix, FailureId id) {
    public enum Status {
        PASS,
        WARN,
        FAIL,
        SKIP
    }

    /** Ends a check with a failure from any depth. */
    static final class Failed extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final transient Verdict verdict;
        private final boolean ofTheAccount;

        private Failed(Verdict verdict, boolean ofTheAccount) {
            super(verdict.detail(), null, false, false);
            this.verdict = verdict;
            this.ofTheAccount = ofTheAccount;
        }

        Verdict verdict() {
            return verdict;
        }

        /** The key or the balance is at fault, so any other check would fail alike. */
        Failed ofTheAccount() {
            return new Failed(verdict, true);
        }

        boolean isOfTheAccount() {
            return ofTheAccount;
        }
    }

    Verdict(Status status, String finding) {
        this(status, finding, "", FailureId.NONE);
    }

    public String detail() {
        return fix.isEmpty() ? finding : finding + Failure.FIX + fix;
    }

    static Verdict pass(String evidence) {
        return new Verdict(Status.PASS, evidence);
    }

    static Verdict warn(String detail) {
        return new Verdict(Status.WARN, detail);
    }

    static Verdict skip(String why) {
        return new Verdict(Status.SKIP, why);
    }

    static Failed failure(String what, String fix) {
        return failure(FailureId.NONE, what, fix);
    }

    /** {@code id} tells {@code --fix} what to try. */
    static Failed failure(FailureId id, String what, String fix) {
        return new Failed(new Verdict(Status.FAIL, what + (what.endsWith(".") ? "" : "."), fix, id), false);
    }

    /** Someone else's text, short and on one line. */
    static String quote(String text) {
        String line =
                Printable.of(text.replace('\r', ' ')).replaceAll("\\s+", " ").strip();
        return "\"" + (line.length() <= 300 ? line : line.substring(0, 300) + "…") + "\"";
    }
}
