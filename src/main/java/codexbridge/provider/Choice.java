package codexbridge.provider;

import java.util.List;

/**
 * The model and effort that a request names; either may be "".
 *
 * @param folders the repositories that Codex says it works in
 */
public record Choice(String model, String effort, List<String> folders) {}
