package codexbridge.mend;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * A tool as far as mending needs to know it.
 *
 * @param alias the name that the model was given
 * @param namespace "" for none
 * @param freeform whether the tool takes raw text, which the model was asked to put into {@code schema}'s one parameter
 */
public record Signature(String alias, String namespace, String name, JsonNode schema, boolean freeform) {
    /** Whether the tool is Codex's own, whose parsing we know. To an MCP server, {@code null} and {@code 2.0} may mean something. */
    boolean isCodexs() {
        return !alias.startsWith("mcp__") && !namespace.startsWith("mcp__");
    }

    public boolean isPatch() {
        return freeform && name.equals(Patches.TOOL);
    }
}
