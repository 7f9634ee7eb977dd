package codexbridge.wire;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Ids;
import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.json.SchemaRefs;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Tool schemas for providers that compile them to a grammar, and refuse the whole request for what they cannot compile.
 * Every value that the tool takes still fits.
 */
final class SimpleSchemas {
    private static final String DEFINED = "#/$defs/";
    private static final String DESCRIPTION = "description";
    private static final int MOST_HOPS = 16;

    /** Of JSON's types. */
    private static final int MOST_TYPES = 7;

    private static final List<Consumer<ObjectNode>> STEPS = List.of(
            SimpleSchemas::dropEmptyLists,
            SimpleSchemas::giveArraysOneItemSchema,
            SimpleSchemas::spellOutBooleanSchemas,
            SimpleSchemas::dropBareRequirements,
            SimpleSchemas::declareRequiredNames,
            SimpleSchemas::fitTypeToEnum,
            SimpleSchemas::moveTypeIntoBranches);

    private SimpleSchemas() {}

    static ObjectNode parameters(JsonNode schema) {
        ObjectNode root = Schemas.parameters(schema);
        gatherDefinitions(root, schema);
        cutCycles(root, root, new HashSet<>(), new HashSet<>());
        keepKeywordsToOneSide(root);
        Schemas.forEachSchema(root, node -> STEPS.forEach(step -> step.accept(node)));
        return root;
    }

    /** Kimi takes references only into {@code $defs}. One that leads nowhere goes, and so allows any value. */
    private static void gatherDefinitions(ObjectNode root, JsonNode original) {
        root.remove("definitions");
        ObjectNode gathered = Json.object();
        // References to schemas within each other would multiply the whole, so copying ends at twice its size.
        AtomicLong room = new AtomicLong(2L * Json.bytes(original).length);
        Deque<JsonNode> unvisited = new ArrayDeque<>(List.of(root));
        while (!unvisited.isEmpty()) {
            Schemas.forEachSchema(unvisited.remove(), node -> {
                String reference = Json.string(node, "$ref");
                JsonNode target = SchemaRefs.resolve(original, node);
                if (!target.isObject() || reference.equals("#")) {
                    node.remove("$ref");
                } else if (!reference.startsWith(DEFINED) || reference.indexOf('/', DEFINED.length()) >= 0) {
                    String name = "ref_" + Ids.digest(reference);
                    if (!gathered.has(name) && room.get() > 0) {
                        room.addAndGet(-Json.bytes(target).length);
                        unvisited.add(gathered.putObject(name).setAll((ObjectNode) target.deepCopy()));
                    }
                    if (gathered.has(name)) {
                        node.put("$ref", DEFINED + name);
                    } else {
                        node.remove("$ref");
                    }
                }
            });
        }
        if (!gathered.isEmpty()) {
            Json.child(root, "$defs").setAll(gathered);
        }
    }

    private static void cutCycles(ObjectNode root, JsonNode schema, Set<String> onPath, Set<String> done) {
        List<ObjectNode> referrers = new ArrayList<>();
        Schemas.forEachSchema(schema, referrers::add);
        referrers.removeIf(node -> !node.has("$ref"));
        for (ObjectNode node : referrers) {
            String reference = Json.string(node, "$ref");
            if (onPath.contains(reference) || onPath.size() > Json.MAX_DEPTH) {
                node.remove("$ref");
            } else if (!reference.isEmpty() && done.add(reference)) {
                onPath.add(reference);
                cutCycles(root, SchemaRefs.resolve(root, node), onPath, done);
                onPath.remove(reference);
            }
        }
    }

    /** Kimi refuses a keyword that stands both beside a reference and in what that refers to. Descriptions are joined at the reference. */
    private static void keepKeywordsToOneSide(ObjectNode root) {
        List<ObjectNode> nodes = new ArrayList<>();
        Schemas.forEachSchema(root, nodes::add);
        Set<ObjectNode> targets = Collections.newSetFromMap(new IdentityHashMap<>());
        IdentityHashMap<ObjectNode, List<String>> descriptions = new IdentityHashMap<>();
        boolean clash = false;
        for (ObjectNode node : nodes) {
            List<String> said = new ArrayList<>(List.of(Json.string(node, DESCRIPTION)));
            JsonNode next = SchemaRefs.resolve(root, node);
            for (int depth = 0; depth < MOST_HOPS && next instanceof ObjectNode target; depth++) {
                target.propertyStream()
                        .map(Map.Entry::getKey)
                        .filter(key -> !key.equals("$ref") && !key.equals(DESCRIPTION))
                        .toList()
                        .forEach(node::remove);
                clash |= node.has(DESCRIPTION) && target.has(DESCRIPTION);
                said.add(Json.string(target, DESCRIPTION));
                targets.add(target);
                descriptions.put(node, said);
                next = SchemaRefs.resolve(root, target);
            }
        }
        if (clash) {
            descriptions.forEach((node, said) -> {
                String joined =
                        said.stream().filter(text -> !text.isEmpty()).distinct().collect(joining("\n"));
                MemoryBudget.charge(2L * joined.length());
                if (!joined.isEmpty()) {
                    node.put(DESCRIPTION, joined);
                }
            });
            targets.forEach(target -> target.remove(DESCRIPTION));
        }
    }

    private static void dropEmptyLists(ObjectNode node) {
        node.remove(List.of("minContains", "maxContains"));
        Stream.of("enum", "anyOf", "oneOf", "allOf")
                .filter(list -> node.path(list).isEmpty())
                .forEach(node::remove);
    }

    private static void giveArraysOneItemSchema(ObjectNode node) {
        JsonNode items = node.path("items");
        if (items.isArray()) {
            node.putObject("items").set("anyOf", items);
        } else if (items.isBoolean()
                || (items.isMissingNode() && Json.string(node, "type").equals("array"))) {
            node.putObject("items");
        }
    }

    private static void spellOutBooleanSchemas(ObjectNode node) {
        for (Map.Entry<String, JsonNode> property : node.path("properties").properties()) {
            if (property.getValue().isBoolean()) {
                property.setValue(Json.object());
            }
        }
    }

    /** Kimi refuses properties beside branches that only say which of them are required. */
    private static void dropBareRequirements(ObjectNode node) {
        Stream.of("anyOf", "oneOf")
                .filter(list -> node.has("properties")
                        && node.path(list)
                                .valueStream()
                                .allMatch(branch -> branch.size() == 1 && branch.has("required")))
                .forEach(node::remove);
    }

    private static void declareRequiredNames(ObjectNode node) {
        Json.strings(node.path("required"))
                .forEach(name -> Json.child(node, "properties").putIfAbsent(name, Json.object()));
    }

    /** The listed values are what the tool takes, whatever the type says. */
    private static void fitTypeToEnum(ObjectNode node) {
        List<String> types = node.path("enum")
                .valueStream()
                .map(SimpleSchemas::typeOf)
                .distinct()
                .toList();
        List<String> declared =
                node.path("type").isArray() ? Json.strings(node.path("type")) : List.of(Json.string(node, "type"));
        boolean agree = types.stream()
                .allMatch(type -> declared.contains(type) || (type.equals("integer") && declared.contains("number")));
        if (node.has("type") && !agree) {
            node.remove("type");
            if (types.size() == 1) {
                node.put("type", types.get(0));
            }
        }
    }

    /** Kimi refuses a type beside {@code anyOf} or {@code $ref}. */
    private static void moveTypeIntoBranches(ObjectNode node) {
        JsonNode type = node.has("anyOf") || node.has("$ref") ? node.remove("type") : null;
        for (JsonNode branch : node.path("anyOf")) {
            if (type != null
                    && (type.isTextual() ? type.asText().length() : type.size()) <= MOST_TYPES
                    && branch instanceof ObjectNode object) {
                object.putIfAbsent("type", type);
            }
        }
    }

    private static String typeOf(JsonNode value) {
        return value.isIntegralNumber() ? "integer" : value.getNodeType().name().toLowerCase(Locale.ROOT);
    }
}
