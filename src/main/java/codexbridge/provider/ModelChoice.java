package codexbridge.provider;

import java.util.List;
import java.util.function.Supplier;

/**
 * The model and effort that a request names; either may be "".
 *
 * @param folders finds the folders that Codex says the request's thread works in
 * @param thread the id of Codex's conversation, or ""
 */
public record ModelChoice(String model, String effort, Supplier<List<String>> folders, String thread) {
    public ModelChoice with(String otherModel, String otherEffort) {
        return new ModelChoice(otherModel, otherEffort, folders, thread);
    }
}
