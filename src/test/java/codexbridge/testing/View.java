package codexbridge.testing;

import java.util.ArrayList;
import java.util.List;

/** A request as the model behind any wire would see it. */
public final class View {
    public final List<String> said = new ArrayList<>();
    public final List<String> results = new ArrayList<>();
    public final List<String> tools = new ArrayList<>();
    public String model = "";
    public String system = "";
    public boolean thinking;
    public boolean streamed;
    public boolean endsInResult;

    PromptCache.Count tokens;

    public String prompt() {
        return said.isEmpty() ? "" : said.get(said.size() - 1);
    }

    /** Whether Codex asks for the summary that is to replace the history. A note of ours may follow its words. */
    public boolean asksForSummary() {
        return said.stream().anyMatch(text -> text.contains("CONTEXT CHECKPOINT COMPACTION"));
    }

    public String lastResult() {
        return results.get(results.size() - 1);
    }

    void user(String text) {
        said.add(text);
        endsInResult = false;
    }

    void result(String text) {
        results.add(text);
        endsInResult = true;
    }
}
