package codexbridge.turn;

import java.util.Locale;

/** Names a failure that we have worded ourselves, so that nothing depends on our English. A row of refusals names one as its {@code code}. */
public enum FailureId {
    NONE,
    WRONG_ADDRESS,
    BROKEN_STREAM,
    SILENCE,
    NO_MESSAGE,
    DUD,
    TOO_MANY_AT_ONCE,
    LOADING,

    /** Codex knows this error of OpenAI's, and is to get it as it came. */
    CODEXS_OWN,
    /** This and the rest are findings of {@code doctor}. */
    REFUSED,
    SCHEMA_IGNORED,
    TOOL_RESULTS_LOST,
    CUT_SHORT;

    public String code() {
        return "codex-bridge." + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
