package codexbridge.mend;

import java.util.Locale;

/** A reply that ended cleanly, and yet neither answers as asked nor calls a tool. The model is told so, and asked again. */
public enum Dud {
    EMPTY_ANSWER(
            "the model gave no answer and called no tool",
            "Your last reply had no answer and no tool call. Go on now: call a tool, or give your final answer."),
    CALL_MARKUP_IN_TEXT(
            "the model wrote a tool call as text, which is never run",
            "Your last reply wrote a tool call as text, so nothing ran. Make the call through the tool-calling interface. If you only meant to show it, put it in a code block and explain it."),
    CALL_MARKUP_IN_THOUGHT(
            "the model wrote a tool call in its thinking, which is never run",
            "Your last reply wrote a tool call inside your thinking, so nothing ran. End your thinking, and then make the call through the tool-calling interface, or give your final answer."),
    CALL_MISSING(
            "the model stopped to call a tool, and no call came",
            "Your last reply stopped for a tool call, but none arrived, so nothing ran. Make the call again, or give your final answer."),
    BREAKS_SCHEMA(
            "the model's answer does not fit the schema",
            "Your last answer does not fit the JSON Schema that was asked for. Give it again, as one JSON value that fits, with no other text."),
    NO_SUMMARY(
            "the model wrote no summary", "No tool can be called now. Reply with the summary alone, in plain prose."),
    SUMMARY_CUT_OFF(
            "the model's summary was cut off by its output limit",
            "A first try at this summary ran out of room. Think only briefly, and write one of at most 500 words.");

    private final String reason;
    private final String note;

    Dud(String reason, String note) {
        this.reason = reason;
        this.note = note;
    }

    /** What went wrong, for the user. */
    public String reason() {
        return reason;
    }

    /** What the model is told before it is asked again. */
    public String note() {
        return note;
    }

    /** The name in the log. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
