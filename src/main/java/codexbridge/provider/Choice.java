package codexbridge.provider;

import java.util.List;

/**
 * The model and effort that a request names; either may be "".
 *
 * @param folders the repositories that Codex says it works in
 * @param thread the id of Codex's conversation, or ""
 */
public record Choice(String model, String effort, List<String> folders, String thread) {}
