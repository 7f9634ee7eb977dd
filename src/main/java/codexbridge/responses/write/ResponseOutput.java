package codexbridge.responses.write;

import codexbridge.json.Json;
import codexbridge.responses.read.InputItem;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/**
 * The finished items of one response, which its terminal event reports however it ends. One response can span several
 * replies: those that were duds are settled and stay, while the one under way may yet be replaced.
 */
public final class ResponseOutput {
    private final ArrayNode items = Json.array();
    private int settled;
    private boolean shown;
    private Usage spentOnDuds = Usage.NONE;

    ResponseOutput() {}

    /** Whether the client has seen anything of the reply under way. */
    boolean isShown() {
        return shown;
    }

    public void rewind() {
        while (items.size() > settled) {
            items.remove(items.size() - 1);
        }
    }

    ArrayNode items() {
        return items;
    }

    public List<InputItem> unsettled() {
        return items.valueStream().skip(settled).map(InputItem::of).toList();
    }

    void markShown() {
        shown = true;
    }

    /** The reply so far stays in the response, and another follows it. */
    public void settle() {
        settled = items.size();
        shown = false;
    }

    void spendOnDud(Usage usage) {
        spentOnDuds = spentOnDuds.plus(usage);
    }

    boolean hadDuds() {
        return settled > 0 || spentOnDuds.input() + spentOnDuds.output() > 0;
    }

    /** Duds are counted, but not in the total: Codex takes that for the size of the conversation. */
    ObjectNode usageWith(Usage last) {
        return ResponseJson.usage(spentOnDuds.plus(last)).put("total_tokens", last.input() + last.output());
    }
}
