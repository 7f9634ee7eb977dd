package codexbridge.gateway.recovery;

import static java.util.Objects.requireNonNull;

import codexbridge.json.DottedPath;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustments;
import codexbridge.provider.BlamedFields;
import codexbridge.provider.Refusal;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What each remedy in the table of refusals does to the attempt that failed. One that does not apply returns that attempt.
 * Codex cannot take a picture or a tool back out of its request. Other clients can, so they hear the refusal instead.
 *
 * @param errorText what the provider said
 * @param sent the body that it refused
 * @param toolsSent how many tools it was offered
 */
record Remedies(Attempt failed, WireSettings wire, String errorText, JsonNode sent, int toolsSent) {
    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.\\[/-])(\\d{1,6}|one|single)(?![\\w\\]/-]|\\.\\w)");

    Attempt apply(Refusal row) {
        boolean mayOmit = failed.request().policy().mayOmitInput();
        int pictures = failed.pictures() - failed.picturesGone();
        Tuning tuning = new Tuning(failed.model(), wire, errorText, sent);
        List<String> blamed = BlamedFields.named(
                row.fields().stream()
                        .filter(field -> DottedPath.has(sent, field))
                        .toList(),
                errorText);
        if (blamed.isEmpty() && !row.fields().isEmpty()) {
            return failed;
        }
        return switch (requireNonNull(row.remedy())) {
            case SET -> failed.trying(row.set());
            case FEWER_PICTURES -> mayOmit ? limited("max_images", limitBelow(pictures, pictures / 2)) : failed;
            case FEWER_TOOLS -> mayOmit ? limited("max_tools", limitBelow(toolsSent, 0)) : failed;
            case OLD_PICTURES -> mayOmit ? failed.withPicturesGone(failed.picturesGone() + pictures / 2) : failed;
            case NO_PICTURES -> withoutPictures(row, mayOmit);
            case NO_REASONING ->
                failed.trying(
                        new Adjustment.OmitReasoning(failed.request().input().size()));
            case LISTED_EFFORTS ->
                failed.trying(tuning.otherEfforts(
                        failed.request().effort(),
                        failed.adjustments().toTable().has("efforts")));
            case DROP_FIELDS -> failed.trying(Adjustments.dropping(blamed));
            case RENAME_FIELD -> failed.trying(tuning.renamed(blamed));
            case LOWER_CEILING -> failed.trying(tuning.lowerCeiling());
            case OTHER_TOOL_CHOICE -> failed.trying(wire.withoutToolChoice(failed.model(), sent, errorText));
            case PLAINER_FORMAT -> failed.trying(wire.plainerFormat(failed.model(), sent, errorText));
        };
    }

    private Attempt limited(String key, long limit) {
        return limit > 0 ? failed.trying(Adjustments.setting(key, LongNode.valueOf(limit))) : failed;
    }

    /** The message names the count that was sent too, so the limit is the largest number below that. */
    private long limitBelow(int count, int otherwise) {
        return NUMBER.matcher(errorText)
                .results()
                .mapToLong(number -> Character.isDigit(number.group().charAt(0)) ? Long.parseLong(number.group()) : 1)
                .filter(number -> number > 0 && number < count)
                .max()
                .orElse(otherwise);
    }

    private Attempt withoutPictures(Refusal row, boolean mayOmit) {
        if (failed.model().hasKnownVision()) {
            return mayOmit ? failed.withPicturesGone(failed.pictures()) : failed;
        }
        return failed.withPicturesGone(failed.pictures()).trying(row.set());
    }
}
