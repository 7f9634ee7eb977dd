package codexbridge.wire;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Merges the branches of a schema's root into one plain object, which is all that providers take there. */
final class RootBranches {
    private static final List<String> COMBINATORS = List.of("allOf", "anyOf", "oneOf");

    /** {@code binding} tells that every valid value fits this branch. */
    private record Branch(JsonNode schema, boolean binding) {}

    private final ObjectNode root;
    private final Map<String, Set<JsonNode>> choices = new LinkedHashMap<>();
    private final Set<String> required = new LinkedHashSet<>();
    private final Set<String> followed = new HashSet<>();
    private final Deque<Branch> waiting = new ArrayDeque<>();

    private RootBranches(ObjectNode root) {
        this.root = root;
    }

    static void flatten(ObjectNode root) {
        ObjectNode properties = Json.child(root, "properties");
        if (!root.has("$ref") && COMBINATORS.stream().noneMatch(root::has)) {
            return;
        }
        RootBranches branches = new RootBranches(root);
        branches.waiting.add(new Branch(root, true));
        while (!branches.waiting.isEmpty()) {
            branches.take(branches.waiting.remove());
        }
        branches.choices.forEach((name, choices) -> properties.set(name, oneOf(choices)));
        if (!branches.required.isEmpty()) {
            root.set("required", Json.array(branches.required));
        }
        root.remove(COMBINATORS).remove("$ref");
    }

    private void take(Branch branch) {
        JsonNode schema = branch.schema();
        for (Map.Entry<String, JsonNode> property : schema.path("properties").properties()) {
            choices.computeIfAbsent(property.getKey(), name -> new LinkedHashSet<>())
                    .add(property.getValue());
        }
        if (branch.binding()) {
            required.addAll(Json.strings(schema.path("required")));
        }
        if (schema.has("$ref") && followed.add(Json.string(schema, "$ref"))) {
            waiting.add(new Branch(Schemas.target(root, schema), branch.binding()));
        }
        for (String combinator : COMBINATORS) {
            schema.path(combinator)
                    .forEach(inner -> waiting.add(new Branch(inner, branch.binding() && combinator.equals("allOf"))));
        }
    }

    /** Branches that disagree about a property leave the model the choice, in one flat list. */
    private static JsonNode oneOf(Set<JsonNode> choices) {
        if (choices.size() == 1) {
            return choices.iterator().next().deepCopy();
        }
        Set<JsonNode> flat = new LinkedHashSet<>();
        for (JsonNode choice : choices) {
            (choice.size() == 1 && choice.has("anyOf") ? choice.get("anyOf") : List.of(choice)).forEach(flat::add);
        }
        return Json.object().set("anyOf", Json.array().addAll(flat).deepCopy());
    }
}
