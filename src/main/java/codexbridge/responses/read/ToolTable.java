package codexbridge.responses.read;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.mend.Signature;
import codexbridge.turn.Failure;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The tools of one request, as plain functions and back. A call is restored by looking its name up, never by splitting
 * it, since tool names may themselves contain the separator.
 */
public final class ToolTable {
    private static final Pattern VALID_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_-]{0,63}");
    private static final long TOOL_BYTES = 600;

    public static final String SEARCH = "tool_search";

    public enum Kind {
        FUNCTION,
        CUSTOM,
        SEARCH
    }

    /** A tool as the client knows it; {@code namespace} is "" for none. */
    public record Declared(Kind kind, String namespace, String name) {}

    private final ToolFilter filter;
    /** By namespace and name, with a line break between. */
    private final Map<String, String> aliases = new HashMap<>();

    private final Map<String, Signature> signatures = new LinkedHashMap<>();
    private final Map<String, Declared> declared = new HashMap<>();
    private final Map<String, Turn.Tool> offered = new LinkedHashMap<>();
    private final List<JsonNode> hosted = new ArrayList<>();
    /** Those that only a search has brought. */
    private final Set<String> found = new HashSet<>();

    private ToolTable(ToolFilter filter) {
        this.filter = filter;
    }

    /** Takes in the request's own tools, then those declared within its input. The latest definition wins. */
    public ToolTable(Request request, ToolFilter filter) {
        this(filter);
        request.body().path("tools").forEach(tool -> add(tool, "", ""));
        for (InputItem item : request.input()) {
            if (item.is(InputItem.Kind.ADDITIONAL_TOOLS) || item.is(InputItem.Kind.TOOL_SEARCH_OUTPUT)) {
                Set<String> before = Set.copyOf(offered.keySet());
                item.json().path("tools").forEach(tool -> add(tool, "", ""));
                offered.keySet().stream()
                        .filter(alias -> item.isOutput() && !before.contains(alias))
                        .forEach(found::add);
            }
        }
    }

    List<Turn.Tool> offered() {
        return List.copyOf(offered.values());
    }

    /** Whether the client runs searches for tools. */
    public boolean hasSearch() {
        return lookUp(SEARCH).kind() == Kind.SEARCH;
    }

    boolean wasFound(Turn.Tool tool) {
        return found.contains(tool.name());
    }

    /** The tools of one search's result, as that result has them. */
    List<Turn.Tool> in(JsonNode result) {
        ToolTable alone = new ToolTable(filter);
        alone.aliases.putAll(aliases);
        result.forEach(tool -> alone.add(tool, "", ""));
        return alone.offered();
    }

    public Map<String, Signature> signatures() {
        return signatures;
    }

    public boolean offers(String alias) {
        return offered.containsKey(alias);
    }

    /** The tools that are offered, or were called in the history. */
    public Set<String> known() {
        return new HashSet<>(aliases.values());
    }

    List<JsonNode> hosted() {
        return hosted;
    }

    /** What a call by this name is to the client. An unknown name goes out as it is, and the client tells the model. */
    public Declared lookUp(String alias) {
        return declared.getOrDefault(alias, new Declared(Kind.FUNCTION, "", alias));
    }

    /** The name that the provider sees, also for a tool that only the history mentions. */
    public String aliasOf(String namespace, String name) {
        // "functions" is the default namespace.
        String scope = namespace.equals("functions") ? "" : namespace;
        return aliases.computeIfAbsent(scope + "\n" + name, key -> {
            String flat = scope.isEmpty() ? name : scope + "__" + name;
            if (VALID_NAME.matcher(flat).matches() && !declared.containsKey(flat)) {
                return flat;
            }
            // The end of a long name tells more than its namespace does.
            String readable = flat.replaceAll("[^A-Za-z0-9_-]", "_").replaceFirst("^(?![A-Za-z_])", "_");
            String shortened = readable.length() <= 54
                    ? readable
                    : readable.substring(0, 20) + "_" + readable.substring(readable.length() - 33);
            return shortened + "_" + Ids.digest(key);
        });
    }

    private void add(JsonNode tool, String namespace, String context) {
        String type = Json.string(tool, "type");
        if (type.isEmpty()) {
            throw Failure.badRequest("every tool must be an object with a type.");
        }
        if (!filter.passes(tool)) {
            return;
        }
        // Some clients send Chat's shape, with the function nested.
        JsonNode spec = tool.path("function").isObject() ? tool.path("function") : tool;
        String name = type.equals(SEARCH) ? SEARCH : Json.string(spec, "name");
        if (name.isEmpty() && ToolFilter.TRANSLATED.contains(type)) {
            throw Failure.badRequest("a tool of type " + type + " needs a name.");
        }
        JsonNode description = context.isEmpty() && spec.path("description").isTextual()
                ? spec.path("description")
                : TextNode.valueOf((context + "\n\n" + Json.string(spec, "description")).strip());
        switch (type) {
            case "namespace" -> {
                // Said once for the whole namespace, since it can be long.
                for (int i = 0; i < tool.path("tools").size(); i++) {
                    // Each of its tools repeats the namespace's name.
                    MemoryBudget.charge(TOOL_BYTES + 4L * name.length());
                    add(tool.path("tools").path(i), name, i == 0 ? description.asText() : "");
                }
            }
            case "function", SEARCH ->
                offer(
                        new Declared(type.equals(SEARCH) ? Kind.SEARCH : Kind.FUNCTION, namespace, name),
                        description,
                        spec.path("parameters"),
                        spec.path("strict").asBoolean());
            case "custom" ->
                offer(
                        new Declared(Kind.CUSTOM, namespace, name),
                        TextNode.valueOf(FreeformTools.describe(name, description.asText(), tool.path("format"))),
                        FreeformTools.schema(),
                        false);
            default -> hosted.add(tool);
        }
    }

    private void offer(Declared tool, JsonNode description, JsonNode schema, boolean strict) {
        String alias = aliasOf(tool.namespace(), tool.name());
        declared.put(alias, tool);
        signatures.put(alias, new Signature(alias, tool.namespace(), tool.name(), schema, tool.kind() == Kind.CUSTOM));
        offered.put(alias, new Turn.Tool(alias, description, schema, strict));
    }
}
