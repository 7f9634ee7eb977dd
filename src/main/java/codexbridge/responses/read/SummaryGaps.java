package codexbridge.responses.read;

import codexbridge.json.JsonStrings;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The lines at the end of a summary that say what it was made without. They stay in the client's history. */
public final class SummaryGaps {
    private static final String OPENING = "[codex-bridge: this summary ";
    private static final String LACKS = OPENING + "lacks ";
    private static final Pattern LACKING_STEPS = Pattern.compile("(?m)^" + Pattern.quote(LACKS) + "([^]\\n]{1,200})]$");

    private static final Predicate<JsonNode> HAS_ONE = JsonStrings.containingAny(List.of(LACKS));

    public static final String SHORTENED =
            OPENING + "was made from shortened texts, for lack of room. Read a file again if you need it.]";
    public static final String WITHOUT_PICTURES = OPENING + "was made without the pictures.]";

    private SummaryGaps() {}

    public static String ofSteps(int gone, int all) {
        return LACKS + "the oldest " + gone + " of " + all + " steps, which did not fit in the context window.]";
    }

    public static boolean isOne(String text) {
        return text.startsWith(OPENING);
    }

    /** The lines on steps in the summaries of a history. A summary of that history lacks them too. */
    public static List<String> ofStepsIn(List<InputItem> items) {

        return items.stream()
                .filter(item -> item.is(InputItem.Kind.COMPACTION) || item.is(InputItem.Kind.USER_MESSAGE))
                .flatMap(item -> item.is(InputItem.Kind.COMPACTION)
                        ? Stream.of(Envelope.openSummary(item.text("encrypted_content")))
                        : item.texts().stream().filter(HAS_ONE).map(JsonNode::asText))
                .flatMap(summary -> LACKING_STEPS.matcher(summary).results().map(MatchResult::group))
                .distinct()
                .toList();
    }

    /** Such a line in words for the user. */
    public static String asNotice(String line) {
        return LACKING_STEPS.matcher(line).replaceFirst("the summary of this conversation lacks $1");
    }
}
