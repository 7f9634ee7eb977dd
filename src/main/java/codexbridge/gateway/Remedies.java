package codexbridge.gateway;

import static java.util.Objects.requireNonNull;

import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Refusal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What each remedy in the table of refusals does to the attempt that failed. One that does not apply returns that attempt.
 * Codex cannot take a picture or a tool back out of its request. Other clients can, so they hear the refusal instead.
 *
 * @param clues what the provider said
 * @param toolsSent how many tools it was offered
 */
record Remedies(Attempt failed, String clues, int toolsSent) {
    private static final Pattern NUMBER = Pattern.compile("(?<![\\w.\\[/-])(\\d{1,6}|one|single)(?![\\w\\]/-]|\\.\\w)");

    Attempt apply(Refusal row) {
        boolean forCodex = failed.request().caller().isCodex();
        int pictures = failed.pictures() - failed.picturesGone();
        return switch (requireNonNull(row.remedy())) {
            case SET -> failed.trying(row.lines());
            case FEWER_PICTURES -> forCodex ? limited("max_images", limitBelow(pictures, pictures / 2)) : failed;
            case FEWER_TOOLS -> forCodex ? limited("max_tools", limitBelow(toolsSent, 0)) : failed;
            case OLD_PICTURES -> forCodex ? failed.withPicturesGone(failed.picturesGone() + pictures / 2) : failed;
            case NO_PICTURES -> withoutPictures(row, forCodex);
            case NO_REASONING -> failed.withoutReasoning();
            case LISTED_EFFORTS -> withListedEfforts();
        };
    }

    private Attempt limited(String key, long limit) {
        return limit > 0 ? failed.trying(Json.object().put(key, limit)) : failed;
    }

    /** The message names the count that was sent too, so the limit is the largest number below that. */
    private long limitBelow(int sent, int otherwise) {
        return NUMBER.matcher(clues)
                .results()
                .mapToLong(number -> Character.isDigit(number.group().charAt(0)) ? Long.parseLong(number.group()) : 1)
                .filter(number -> number > 0 && number < sent)
                .max()
                .orElse(otherwise);
    }

    private Attempt withoutPictures(Refusal row, boolean forCodex) {
        if (failed.model().hasKnownVision()) {
            return forCodex ? failed.withPicturesGone(failed.pictures()) : failed;
        }
        return failed.withPicturesGone(failed.pictures()).trying(row.lines());
    }

    private Attempt withListedEfforts() {
        String refused = failed.model().effort(failed.request().effort()).level();
        Set<String> words = Set.copyOf(List.of(clues.split("[^a-z_]+")));
        List<String> listed = Effort.LADDER.stream()
                .filter(level -> words.contains(level) && !level.equals(refused))
                .toList();
        // A second list could only lead back to an effort that has been refused.
        return refused == null || listed.isEmpty() || failed.lessons().has("efforts")
                ? failed
                : failed.trying(Json.object().set("efforts", Json.array(listed)));
    }
}
