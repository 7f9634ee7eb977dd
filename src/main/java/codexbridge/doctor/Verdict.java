package codexbridge.doctor;

import codexbridge.base.Printable;

/** What a check found, with the evidence for a pass or the likely fix for anything else. */
public record Verdict(Status status, String detail) {
    public enum Status {
        PASS,
        WARN,
        FAIL,
        SKIP
    }

    /** Ends a check with a failure from any depth. */
    static final class Failed extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final boolean ofTheAccount;

        private Failed(String detail, boolean ofTheAccount) {
            super(detail, null, false, false);
            this.ofTheAccount = ofTheAccount;
        }

        /** The key or the balance is at fault, so any other check would fail alike. */
        Failed ofTheAccount() {
            return new Failed(String.valueOf(getMessage()), true);
        }

        boolean isOfTheAccount() {
            return ofTheAccount;
        }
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
        return new Failed(what + (what.endsWith(".") ? "" : ".") + " Fix: " + fix, false);
    }

    /** Someone else's text, short and on one line. */
    static String quote(String text) {
        String line =
                Printable.of(text.replace('\r', ' ')).replaceAll("\\s+", " ").strip();
        return "\"" + (line.length() <= 300 ? line : line.substring(0, 300) + "…") + "\"";
    }
}
