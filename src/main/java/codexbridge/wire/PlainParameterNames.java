package codexbridge.wire;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.LenientJson;
import codexbridge.turn.Item;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Claude refuses every request in which a tool has a parameter such as {@code $filter}, so those get other names. */
final class PlainParameterNames implements ToolMapping {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z0-9_.-]{1,64}");

    /** By tool and then by name. */
    private final Map<String, Map<String, String>> aliases = new HashMap<>();

    private final Map<String, Map<String, String>> originals = new HashMap<>();

    PlainParameterNames(List<Turn.Tool> tools) {
        for (Turn.Tool tool : tools) {
            JsonNode properties = tool.schema().path("properties");
            properties.fieldNames().forEachRemaining(name -> {
                if (!PLAIN.matcher(name).matches()) {
                    Map<String, String> byAlias = originals.computeIfAbsent(tool.name(), key -> new HashMap<>());
                    String plain =
                            name.substring(0, Math.min(name.length(), 54)).replaceAll("[^A-Za-z0-9_.-]", "_");
                    String alias = plain.isEmpty() || properties.has(plain) || byAlias.containsKey(plain)
                            ? plain + "_" + Ids.digest(name)
                            : plain;
                    byAlias.put(alias, name);
                    aliases.computeIfAbsent(tool.name(), key -> new HashMap<>()).put(name, alias);
                }
            });
        }
    }

    boolean isNeeded() {
        return !aliases.isEmpty();
    }

    @Override
    public Turn show(Turn turn) {
        return turn.withTools(turn.tools().stream().map(this::shown).toList());
    }

    @Override
    public Item.Call toProvider(Item.Call call) {
        return renamed(call, aliases);
    }

    @Override
    public Item.Call fromProvider(Item.Call call) {
        return renamed(call, originals);
    }

    private Turn.Tool shown(Turn.Tool tool) {
        Map<String, String> names = aliases.get(tool.name());
        if (names == null) {
            return tool;
        }
        ObjectNode schema = Json.copy(tool.schema());
        schema.set("properties", renamed(schema.path("properties"), names));
        if (schema.has("required")) {
            schema.set(
                    "required",
                    Json.array(Json.strings(schema.get("required")).stream()
                            .map(name -> names.getOrDefault(name, name))
                            .toList()));
        }
        return tool.withSchema(schema);
    }

    private static Item.Call renamed(Item.Call call, Map<String, Map<String, String>> byTool) {
        Map<String, String> names = byTool.getOrDefault(call.name(), Map.of());
        JsonNode arguments = names.isEmpty() ? Json.missing() : LenientJson.parse(call.arguments());
        ObjectNode renamed = renamed(arguments, names);
        return arguments.isObject() && renamed.size() == arguments.size()
                ? new Item.Call(call.id(), call.name(), Json.text(renamed))
                : call;
    }

    private static ObjectNode renamed(JsonNode object, Map<String, String> names) {
        ObjectNode renamed = Json.object();
        object.properties()
                .forEach(field -> renamed.set(names.getOrDefault(field.getKey(), field.getKey()), field.getValue()));
        return renamed;
    }
}
