package codexbridge.wire;

import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import codexbridge.turn.History;
import codexbridge.turn.Item;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One tool stands for all that are not in the list: those beyond a provider's limit, which the system text describes, and those that a search finds. */
final class DeferredTools implements ToolMapping {
    private static final String NAME = Turn.Tool.CALLER;
    private static final String SCHEMA = """
            {"type": "object", "properties": {"name": {"type": "string"}, "arguments": {"type": "object"}}, "required": ["name", "arguments"]}""";

    private final Map<String, Turn.Tool> deferred = new LinkedHashMap<>();
    private final Set<String> listed = new HashSet<>(Set.of(NAME));

    /** MCP servers' tools give way first. */
    DeferredTools(List<Turn.Tool> tools, long limit) {
        tools.stream()
                .sorted(Comparator.comparing(tool -> tool.name().startsWith("mcp__")))
                .skip(Math.max(0, limit - 1))
                .forEach(tool -> deferred.put(tool.name(), tool));
        tools.stream()
                .map(Turn.Tool::name)
                .filter(name -> !deferred.containsKey(name))
                .forEach(listed::add);
    }

    @Override
    public Turn show(Turn turn) {
        List<Turn.Tool> tools = new ArrayList<>(turn.tools());
        tools.removeIf(tool -> deferred.containsKey(tool.name()));
        tools.add(new Turn.Tool(
                NAME,
                TextNode.valueOf(
                        "Calls one of the further tools that the system text or the result of a search describes."),
                Json.parse(SCHEMA),
                false));
        String further = deferred.isEmpty() ? "" : "\n\n# Further tools\n\n" + Turn.Tool.inWords(deferred.values());
        return turn.withTools(tools)
                .withHistory(new History(
                        (turn.history().system() + further).strip(),
                        turn.history().messages()));
    }

    @Override
    public Item.Call toProvider(Item.Call call) {
        return !listed.contains(call.name())
                ? new Item.Call(
                        call.id(),
                        NAME,
                        Json.text(
                                Json.object().put("name", call.name()).set("arguments", Json.parse(call.arguments()))))
                : call;
    }

    @Override
    public Item.Call fromProvider(Item.Call call) {
        JsonNode wrapper = call.name().equals(NAME) ? LenientJson.parse(call.arguments()) : Json.missing();
        String name = Json.string(wrapper, "name");
        JsonNode arguments = wrapper.path("arguments");
        // Arguments beside the name would be lost without a word.
        return name.isEmpty() || wrapper.size() > (arguments.isMissingNode() ? 1 : 2)
                ? call
                : new Item.Call(
                        call.id(), name, arguments.isContainerNode() ? Json.text(arguments) : arguments.asText(""));
    }
}
