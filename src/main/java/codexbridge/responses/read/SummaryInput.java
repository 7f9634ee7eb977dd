package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Makes a history smaller, so that a summary can be asked of it. The longest results are shortened first, and steps go last. */
public record SummaryInput(List<InputItem> items) {
    /** A result's first and last lines, which say how it went. */
    public static final int SHORTEST = 200;

    /** The length to which results must be shortened for all texts to have at most {@code room} characters; never below {@link #SHORTEST}. */
    public int longestWithin(long room) {
        long longest = items.stream().mapToLong(InputItem::length).max().orElse(0);
        while (longest > SHORTEST && lengthAt(longest) > room) {
            longest = longest * 7 / 8;
        }
        return (int) Math.max(SHORTEST, longest);
    }

    /** The characters of all texts, once results are shortened to {@code longest}. */
    public long lengthAt(long longest) {
        return items.stream()
                .mapToLong(item -> item.texts().stream()
                        .mapToLong(text -> Math.min(JsonStrings.lengthOf(text), allowed(item, longest)))
                        .sum())
                .sum();
    }

    /** A step is all that the model wrote in one go, with the results of its calls. */
    public int steps() {
        return (int) IntStream.range(0, items.size()).filter(this::beginsStep).count();
    }

    /** With results of at most {@code longest} characters, and without the oldest steps. What the user said stays. */
    public List<InputItem> reduced(int longest, int stepsGone) {
        List<InputItem> kept = new ArrayList<>();
        int step = 0;
        for (int i = 0; i < items.size(); i++) {
            InputItem item = items.get(i);
            step += beginsStep(i) ? 1 : 0;
            if (stepsGone > 0 && beginsStep(i) && step == stepsGone + 1) {
                kept.add(AdapterNotes.message(
                        "The oldest " + stepsGone + " of your steps are left out here, for lack of room."));
            }
            if (step > stepsGone || step == 0 || !(item.isFromModel() || item.isOutput())) {
                kept.add(item.withTexts(text -> shortened(item, text, allowed(item, longest))));
            }
        }
        return kept;
    }

    /** A text less its middle. */
    public static String shortened(String text, int longest) {
        int half = longest / 2;
        return text.length() <= longest
                ? text
                : text.substring(0, half) + "\n[" + (text.length() - 2 * half) + " characters left out]\n"
                        + text.substring(text.length() - half);
    }

    private static JsonNode shortened(InputItem item, JsonNode text, long longest) {
        if (JsonStrings.lengthOf(text) <= longest) {
            return text;
        }
        String cut = shortened(text.asText(), (int) longest);
        return TextNode.valueOf(
                item.is(InputItem.Kind.FUNCTION_CALL) ? Json.text(Json.object().put("shortened", cut)) : cut);
    }

    /** What the model wrote is worth more than a result, and what the user wrote more than that. */
    private static long allowed(InputItem item, long longest) {
        if (item.isSummary() || item.is(InputItem.Kind.INSTRUCTION)) {
            return Long.MAX_VALUE;
        }
        return longest * (item.isOutput() ? 1 : item.isFromModel() ? 4 : 32);
    }

    /** A note or a notice may stand amid a step's calls, so only a result or the user's words end it. */
    private boolean beginsStep(int index) {
        int before = index - 1;
        while (items.get(index).isFromModel()
                && before >= 0
                && (items.get(before).is(InputItem.Kind.INSTRUCTION) || UserNotices.isOne(items.get(before)))) {
            before--;
        }
        return items.get(index).isFromModel()
                && (before < 0 || !items.get(before).isFromModel());
    }
}
