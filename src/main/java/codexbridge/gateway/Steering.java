package codexbridge.gateway;

import codexbridge.provider.ModelChoice;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What a launch tells its adapter, whose every caller is then Codex.
 *
 * @param choice has the last word on which model and effort a request gets
 * @param standIn serves the GPT names that Codex comes up with, and that the provider does not have
 * @param forAnyName whether it also serves other such names, as an editor may send
 */
public record Steering(UnaryOperator<ModelChoice> choice, String standIn, boolean forAnyName, McpWait mcpWait) {
    public static final Steering NONE = new Steering(UnaryOperator.identity(), "", false);

    public Steering(UnaryOperator<ModelChoice> choice, String standIn, boolean forAnyName) {
        this(choice, standIn, forAnyName, new McpWait(List::of));
    }

    public boolean isOfALaunch() {
        return !standIn.isEmpty();
    }
}
