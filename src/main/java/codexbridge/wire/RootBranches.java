package codexbridge.wire;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.json.SchemaRefs;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Merges the branches of a schema's root into one plain object, which is all that providers take there. */
final class RootBranches {
    private static final List<String> COMBINATORS = List.of("allOf", "anyOf", "oneOf");

    /** {@code binding} tells that every valid value fits this branch. */
    private record Branch(JsonNode schema, boolean binding) {}

    private final ObjectNode root;
    /** By property: what holds for every valid value, and what holds in one branch or another. */
    private final Map<String, List<JsonNode>> certain = new LinkedHashMap<>();

    private final Map<String, List<JsonNode>> choices = new LinkedHashMap<>();
    private final Set<String> alternatives = new LinkedHashSet<>();
    private boolean enteredAProperty;
    private final Set<String> required = new LinkedHashSet<>();
    /** A branch may be reached by many references, and through those to the branches round it. */
    private final Set<JsonNode> taken = Collections.newSetFromMap(new IdentityHashMap<>());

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
        for (String name : Lists.union(branches.certain.keySet(), branches.choices.keySet())) {
            List<JsonNode> certain = branches.certain.get(name);
            List<JsonNode> choices = branches.choices.get(name);
            // What only some branches say of a property is no rule, but with nothing else it is the best guide.
            properties.set(name, certain == null ? oneOf(requireNonNull(choices)) : allOf(certain));
        }
        if (branches.alternatives.size() > 1) {
            root.put(
                    "description",
                    (Json.string(root, "description") + "\nGive the properties of one of these sets: "
                                    + String.join("; ", branches.alternatives))
                            .strip());
        }
        if (!branches.required.isEmpty()) {
            root.set("required", Json.array(branches.required));
        }
        root.remove(COMBINATORS).remove("$ref");
    }

    private void take(Branch branch) {
        JsonNode schema = branch.schema();
        if (!taken.add(schema)) {
            return;
        }
        for (Map.Entry<String, JsonNode> property : schema.path("properties").properties()) {
            (branch.binding() ? certain : choices)
                    .computeIfAbsent(property.getKey(), name -> new ArrayList<>())
                    .add(property.getValue());
        }
        if (branch.binding()) {
            required.addAll(Json.strings(schema.path("required")));
            Stream.of("description", "patternProperties", "additionalProperties")
                    .filter(keyword ->
                            schema.has(keyword) && !schema.get(keyword).isBoolean())
                    .forEach(keyword ->
                            root.putIfAbsent(keyword, schema.get(keyword).deepCopy()));
        } else if (!schema.path("required").isEmpty()) {
            alternatives.add(String.join(", ", Json.strings(schema.path("required"))));
        }
        // References into properties would copy a property again at each level of it, so only one is followed.
        boolean entersAProperty = Json.string(schema, "$ref").contains("/properties/");
        if (schema.has("$ref") && !(entersAProperty && enteredAProperty)) {
            enteredAProperty |= entersAProperty;
            waiting.add(new Branch(SchemaRefs.resolve(root, schema), branch.binding()));
        }
        for (String combinator : COMBINATORS) {
            schema.path(combinator)
                    .forEach(inner -> waiting.add(new Branch(inner, branch.binding() && combinator.equals("allOf"))));
        }
    }

    /** As one schema where their keywords differ, since fewer providers take {@code allOf}. */
    private static JsonNode allOf(List<JsonNode> schemas) {
        Collection<JsonNode> distinct = distinct(schemas.stream());
        ObjectNode merged = Json.object();
        for (JsonNode schema : distinct) {
            if (!schema.isObject()
                    || schema.propertyStream()
                            .anyMatch(keyword -> !keyword.getKey().equals("description")
                                    && merged.has(keyword.getKey())
                                    && !merged.get(keyword.getKey()).equals(keyword.getValue()))) {
                return distinct.size() == 1
                        ? schema
                        : Json.object("allOf", Json.array().addAll(distinct).deepCopy());
            }
            merged.setAll((ObjectNode) schema.deepCopy());
        }
        return merged;
    }

    /** Branches that disagree about a property leave the model the choice, in one flat list. */
    private static JsonNode oneOf(List<JsonNode> choices) {
        Collection<JsonNode> distinct = distinct(choices.stream());
        if (distinct.size() == 1) {
            return choices.get(0).deepCopy();
        }
        Stream<JsonNode> flat = distinct.stream()
                .flatMap(choice -> choice.size() == 1 && choice.path("anyOf").isArray()
                        ? choice.get("anyOf").valueStream()
                        : Stream.of(choice));
        return Json.object("anyOf", Json.array().addAll(distinct(flat)).deepCopy());
    }

    /** By their text, since trees can be made to share a hash code. */
    private static Collection<JsonNode> distinct(Stream<JsonNode> schemas) {
        Map<String, JsonNode> byText = new LinkedHashMap<>();
        schemas.forEach(schema -> byText.putIfAbsent(Json.text(schema), schema));
        return byText.values();
    }
}
