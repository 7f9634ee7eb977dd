package codexbridge.mend;

import codexbridge.base.Lists;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/**
 * A tool as far as mending needs to know it.
 *
 * @param alias the name that the model was given
 * @param namespace "" for none
 * @param freeform whether the tool takes raw text, which the model was asked to put into {@code schema}'s one parameter
 */
public record Signature(String alias, String namespace, String name, JsonNode schema, boolean freeform) {
    private static final List<String> CODEXS_NAMESPACES =
            Lists.words("multi_agent_v1 collaboration goals message_user clock web");
    private static final List<String> CODEXS_FUNCTIONS = Lists.words("""
            exec_command write_stdin shell shell_command view_image update_plan tool_search wait list_agent_models
            list_mcp_resources list_mcp_resource_templates read_mcp_resource request_user_input request_permissions
            create_goal get_goal update_goal""");

    /** Whether the tool is Codex's own, whose parsing we know. To an MCP server or an editor, {@code null} and {@code 2.0} may mean something. */
    boolean isCodexs() {
        return namespace.matches("|functions")
                ? CODEXS_FUNCTIONS.contains(name)
                : CODEXS_NAMESPACES.contains(namespace);
    }

    boolean isPatch() {
        return freeform && name.equals(Patches.TOOL);
    }
}
