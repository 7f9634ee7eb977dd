package codexbridge.gateway.attempt;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Printable;
import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.responses.read.SummaryGaps;
import codexbridge.responses.read.ToolFilter;
import java.util.LinkedHashSet;
import java.util.Set;

/** Words for the user on what an attempt gives up. */
public record LossNotices(Attempt attempt) {
    public Set<String> all() {
        Set<String> notices = new LinkedHashSet<>();
        notices.add(
                attempt.adjustments().count(Adjustment.OmitPictures.class, Adjustment.OmitPictures::oldest) == 0
                        ? ofPictures()
                        : "");
        attempt.adjustments()
                .all()
                .forEach(adjustment -> notices.add(withScope(
                        adjustment instanceof Adjustment.OmitPictures ? ofPictures() : of(adjustment), adjustment)));
        SummaryGaps.ofStepsIn(attempt.request().input()).forEach(gap -> notices.add(SummaryGaps.asNotice(gap)));
        notices.remove("");
        return notices;
    }

    private String withScope(String notice, Adjustment adjustment) {
        return notice.isEmpty() || attempt.lessons().all().contains(adjustment)
                ? notice
                : notice + " The next request tries again.";
    }

    private String of(Adjustment adjustment) {

        return Loss.of(adjustment, attempt.request())
                .map(loss -> switch (loss) {
                    case PICTURES -> "";
                    case OLD_THINKING -> refused("the model's earlier thinking, which is now left out");
                    case HOSTED_TOOLS -> ofHostedTools();
                    case CACHE -> refused("the marks for its prompt cache, so each request is paid in full");
                    case OUTPUT_ROOM ->
                        refused("its usual limit for an answer, so one may now have "
                                + ((Adjustment.Setting) adjustment).value().asText() + " tokens");
                    case EFFORT -> ofEffort(adjustment);
                    case ANSWER_SCHEMA ->
                        refused("the answer's schema, so the model is asked to follow it, and nothing enforces it");
                    case TOOL_SCHEMAS -> refused("a tool's schema, so the model gets looser ones");
                    case TOOL_CHOICE -> refused("the limits on which tools are called, so they are not enforced");
                    case SETTING ->
                        refused(Loss.namesIn(adjustment).collect(joining(", ")) + ", which is now left out");
                })
                .orElse("");
    }

    private String ofPictures() {
        int gone = attempt.picturesGone();
        if (gone == 0) {
            return "";
        }
        String which = gone < attempt.pictures() ? "the oldest " : "the ";
        return provider() + " would not take " + which + (gone == 1 ? "picture" : gone + " pictures")
                + " in this conversation, so the model cannot see " + (gone == 1 ? "it." : "them.");
    }

    private String ofEffort(Adjustment adjustment) {
        String asked = attempt.usual().effort(attempt.request().effort()).level();
        String given = adjustment instanceof Adjustment.DropField
                ? null
                : attempt.model().effort(attempt.request().effort()).level();
        return asked == null || asked.equals(given)
                ? ""
                : refused("effort " + asked + ", so "
                        + (given == null ? "thinking is left to the provider" : "the effort is now " + given));
    }

    private String ofHostedTools() {
        String hosted = attempt.request()
                .body()
                .path("tools")
                .valueStream()
                .map(tool -> Json.string(tool, "type"))
                .filter(type -> !ToolFilter.TRANSLATED.contains(type))
                .collect(joining(", "));
        return hosted.isEmpty()
                ? ""
                : refused("Codex's own forms, so the model goes without the provider's " + Printable.of(hosted));
    }

    private String refused(String what) {
        return provider() + " refused " + what + ".";
    }

    private String provider() {
        return attempt.model().profile().name();
    }
}
