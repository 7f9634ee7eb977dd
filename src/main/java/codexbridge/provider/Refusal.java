package codexbridge.provider;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One row of the table of refusals: what a provider says, what that means, and what can be done about it.
 *
 * @param statuses any of them; empty for all, as are {@code codes} and {@code protocols}
 * @param words all of them must be found, in lower case
 * @param any one of them must be found, unless there are none
 * @param unless none of them may be found
 * @param fields dotted paths in the request, one of which the error must name; empty for any error
 * @param unknownField whether the error must say that a field is not known at all
 * @param ifLarge whether the request must be large enough to bear an overflow out
 * @param meaning null leaves the verdict to later rows, or to the status
 * @param remedy null if there is none
 * @param set the settings for the model that the remedy tries
 * @param fix the settings that {@code doctor --fix} tries on a check that failed with these words
 * @param advice a sentence for the user, in which {@code $0} is what the first of the words found; or ""
 */
public record Refusal(
        String name,
        List<Integer> statuses,
        List<String> codes,
        List<Protocol> protocols,
        List<Pattern> words,
        List<Pattern> any,
        List<Pattern> unless,
        List<String> fields,
        boolean unknownField,
        boolean ifLarge,
        @Nullable Meaning meaning,
        @Nullable Remedy remedy,
        Adjustments set,
        Adjustments fix,
        String advice) {
    public enum Meaning {
        /** The same request would be refused again. */
        FINAL,
        /** The key, the balance or the plan is at fault, so waiting a minute does not help. */
        ACCOUNT,
        RATE_LIMIT,
        /** A rate limit on requests at once. */
        CONCURRENCY,
        /** The server is up, and its model is not yet. */
        LOADING,
        /** The same request may well succeed. */
        RETRY,
        OVERFLOW,
        UNKNOWN_MODEL,
        /** The request is at fault, whatever the status, but the cause is not known. */
        UNEXPLAINED
    }

    /** A change to the request, after which it is sent again. */
    public enum Remedy {
        /** Tries the row's {@code set}. */
        SET,
        /** Takes the limit that the message names, else half. */
        FEWER_PICTURES,
        /** Leaves the older half out of this conversation. */
        OLD_PICTURES,
        /** Leaves all so far out of this conversation, and tries the row's {@code set} too. */
        NO_PICTURES,
        NO_REASONING,

        /** Translates Codex's request to a Responses server into plain forms. */
        PLAIN_RESPONSES,
        FEWER_TOOLS,
        /** Takes the efforts that the message names for the only ones, else does without the refused one, or without any. */
        LISTED_EFFORTS,
        /** Leaves out those of the row's fields that the message names. */
        DROP_FIELDS,
        /** Gives one of the row's fields the name that the message asks for. */
        RENAME_FIELD,
        /** Takes the figure that the message names for the most that an answer may have. */
        LOWER_CEILING,
        /** Does without the tool choice that was sent. */
        OTHER_TOOL_CHOICE,
        /** Asks for less of the answer's format, and puts the rest in the prompt. */
        PLAINER_FORMAT
    }
}
