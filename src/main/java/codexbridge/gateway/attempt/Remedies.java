package codexbridge.gateway.attempt;

import static java.util.Objects.requireNonNull;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Refusal;
import codexbridge.refusal.BlamedFields;
import codexbridge.refusal.NamedLimits;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * What each remedy in the table of refusals does to the attempt that failed. One that does not apply returns that attempt.
 * Codex cannot take a picture, a tool or a value back out of its request. Other clients can, so they hear the refusal instead.
 *
 * @param errorText the provider's own words
 * @param sent the body that it refused
 * @param toolsSent how many tools it was offered
 */
record Remedies(Attempt failed, WireSettings wire, String errorText, JsonNode sent, int toolsSent) {
    /** The error is about what is in a format, and not about formats as such. */
    private static final Pattern WITHIN_A_FORMAT = Pattern.compile(
            "(?<!json.)(?<!json)schema(?! (is )?not supported)|schema\\W{1,4}(name|schema|strict|propert|items)|format\\W{1,4}name|keyword\\b(?! arg)|contain the word");

    private static final Pattern A_FORMAT =
            Pattern.compile("response.?format|json.?(mode|schema|object)|structured.output");

    Attempt apply(Refusal row) {
        Attempt next = changedBy(row);
        if (!mayOmit() && next.changesSince(failed).anyMatch(change -> Loss.cheatsAProgram(change, failed.request()))) {
            return failed;
        }
        return blamesAnExtra() && !next.losesMoreThan(failed) ? next.teachingNoMoreThan(failed) : next;
    }

    /** What is refused beside something that few requests ask for, as in "no streaming in JSON mode", is not refused in the others. */
    private boolean blamesAnExtra() {
        return (failed.request().asksForJson() && A_FORMAT.matcher(errorText).find())
                || (failed.request().body().hasNonNull("top_logprobs") && errorText.contains("logprobs"));
    }

    private Attempt changedBy(Refusal row) {
        SettingRemedies settings = new SettingRemedies(failed.model(), wire, errorText, sent);
        List<String> blamed = BlamedFields.named(
                row.fields().stream()
                        .filter(field -> DottedPath.has(sent, field))
                        .toList(),
                errorText);
        if (blamed.isEmpty() && !row.fields().isEmpty()) {
            return failed;
        }
        return switch (requireNonNull(row.remedy())) {
            case SET -> ofFields(blamed, row.set());
            case DROP_FIELDS -> ofFields(blamed, Adjustments.dropping(blamed));
            case OTHER_TOOL_CHOICE -> otherToolChoice();
            case RENAME_FIELD -> failed.trying(settings.renamed(blamed));
            case LOWER_CEILING -> failed.trying(settings.lowerCeiling());
            case LISTED_EFFORTS ->
                failed.trying(Adjustments.setting(
                        "efforts",
                        Json.array(settings.otherEfforts(
                                failed.request().effort(),
                                failed.adjustments().toTable().has("efforts")))));
            case PLAINER_FORMAT ->
                mayOmit() || !WITHIN_A_FORMAT.matcher(errorText).find()
                        ? failed.trying(wire.plainerFormat(failed.model(), sent, errorText))
                        : failed;
            case FEWER_TOOLS -> limited(failed, "max_tools", limitBelow(toolsSent, "tool|function|item"));
            case FEWER_PICTURES -> fewerPictures(row);
            case OLD_PICTURES -> withoutOlderHalf();
            case NO_PICTURES -> withoutPictures(row);
            case PLAIN_RESPONSES -> failed.inPlainForms();
            case NO_REASONING -> failed.withoutOldThinking();
        };
    }

    private boolean mayOmit() {
        return failed.policy().mayOmit();
    }

    /** The refusal of a value teaches nothing of the next request, and a program that wrote the value must hear of it. */
    private Attempt ofFields(List<String> fields, Adjustments change) {
        if (fields.stream()
                .allMatch(field -> BlamedFields.refusesAnyValue(
                        field, DottedPath.all(sent, field).findFirst().orElse(Json.missing()), errorText))) {
            return failed.trying(change);
        }
        return mayOmit() || fields.stream().noneMatch(this::isTheClients)
                ? failed.trying(change).teachingNoMoreThan(failed)
                : failed;
    }

    private boolean isTheClients(String field) {
        JsonNode body = failed.request().body();
        String snakeCase =
                field.replaceFirst(".*\\.", "").replaceAll("(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
        return DottedPath.has(body, field) || body.has(snakeCase);
    }

    private Attempt otherToolChoice() {
        Adjustments change = wire.withoutToolChoice(failed.model(), sent, errorText);
        return mayOmit() && failed.request().restrictsCalls()
                ? failed.trying(change)
                : ofFields(List.of("tool_choice"), change);
    }

    /** Now only as many go as must. The limit then holds for the rest of the conversation. */
    private Attempt fewerPictures(Refusal row) {
        int count = failed.pictures() - failed.picturesGone();
        long known = row.set().toTable().path("max_images").asLong();
        OptionalLong limit = known > 0 && known < count ? OptionalLong.of(known) : limitBelow(count, "image|picture");
        return limit.isEmpty()
                ? withoutOlderHalf()
                : limited(failed.withPicturesGone(failed.pictures() - (int) limit.getAsLong()), "max_images", limit);
    }

    private Attempt withoutOlderHalf() {
        return failed.withPicturesGone(failed.picturesGone() + (failed.pictures() - failed.picturesGone()) / 2);
    }

    /** The row may say that the model takes none, which is believed unless its profile says. */
    private Attempt withoutPictures(Refusal row) {
        boolean blind = !row.set().isEmpty() && !failed.model().hasKnownVision() && failed.pictures() > 0;
        return blind ? failed.trying(row.set()) : failed.withPicturesGone(failed.pictures());
    }

    private static Attempt limited(Attempt attempt, String key, OptionalLong limit) {
        return limit.isEmpty()
                ? attempt
                : attempt.trying(Adjustments.setting(key, LongNode.valueOf(limit.getAsLong())));
    }

    /** The message names the count that was sent too, so the limit is the largest below that. */
    private OptionalLong limitBelow(int count, String things) {
        return NamedLimits.of(things, errorText)
                .filter(limit -> limit > 0 && limit < count)
                .max();
    }
}
