package codexbridge.testing;

import java.nio.file.Path;
import java.util.List;

/** A task that uses three of a hundred MCP tools, looking each up first if it is not in the list. */
public final class ManyTools {
    public static final String CODEX_CONFIG = Host.CODEX_CONFIG + "[mcp_servers.books]\ncommand = 'node'\nargs = ['"
            + Path.of("src/test/resources/mcp-server.js").toAbsolutePath() + "', '0', '99']\n";

    private ManyTools() {}

    public static Move reply(View view) {
        List<String> used =
                view.results.stream().filter(result -> result.contains("yrtne")).toList();
        String tool = "mcp__books__ledger" + (17 * (used.size() + 1));
        if (used.size() == 3) {
            return Move.say("Used three.");
        }
        if (view.tools.contains(tool)) {
            return Move.calling(tool, "{text: 'entry'}");
        }
        return view.results.toString().contains("## " + tool)
                ? Move.calling("call_listed_tool", "{name: '" + tool + "', arguments: {text: 'entry'}}")
                : Move.calling("tool_search", "{limit: 2, query: '" + tool.replace("mcp__books__", "") + "'}");
    }
}
