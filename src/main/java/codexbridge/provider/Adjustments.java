package codexbridge.provider;

import codexbridge.base.Lists;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** Adjustments that hold together, and their one form as TOML. */
public record Adjustments(List<Adjustment> all) {
    public static final Adjustments NONE = new Adjustments(List.of());

    public static Adjustments of(Adjustment only) {
        return new Adjustments(List.of(only));
    }

    /** Sets one key of a model's table, such as {@code chat.json_schema}. */
    public static Adjustments setting(String dottedKey, JsonNode value) {
        ObjectNode table = Json.object();
        DottedPath.set(table, dottedKey, value);
        return fromTable(table);
    }

    public static Adjustments dropping(List<String> fields) {
        return new Adjustments(
                fields.stream().<Adjustment>map(Adjustment.DropField::new).toList());
    }

    /** One adjustment for each value in a model's table, and for each field under its {@code drop}. */
    public static Adjustments fromTable(JsonNode table) {
        return new Adjustments(valuesIn(table, List.of()).toList());
    }

    private static Stream<Adjustment> valuesIn(JsonNode value, List<String> key) {
        if (key.equals(List.of(ModelTable.DROP))) {
            return dropping(Json.strings(value)).all.stream();
        }
        if (!value.isObject() && !value.isMissingNode()) {
            return Stream.of(new Adjustment.Setting(key, value));
        }
        return value.propertyStream().flatMap(field -> valuesIn(field.getValue(), Lists.append(key, field.getKey())));
    }

    public boolean isEmpty() {
        return all.isEmpty();
    }

    public Adjustments plus(Adjustments later) {
        Map<Object, Adjustment> bySubject = new LinkedHashMap<>();
        Stream.concat(all.stream(), later.all.stream()).forEach(each -> bySubject.put(each.subject(), each));
        return new Adjustments(List.copyOf(bySubject.values()));
    }

    public Adjustments only(Predicate<Adjustment> wanted) {
        return isEmpty() ? this : new Adjustments(all.stream().filter(wanted).toList());
    }

    /** A figure of the adjustment of this type, or 0 if there is none. */
    public <T extends Adjustment> int count(Class<T> type, ToIntFunction<T> figure) {
        List<T> found = Lists.ofType(type, all);
        return found.isEmpty() ? 0 : figure.applyAsInt(found.get(0));
    }

    /** Those that change a model, as keys of its {@code [models."ID"]} table. */
    public ObjectNode toTable() {
        ObjectNode table = Json.object();
        for (Adjustment each : all) {
            if (each instanceof Adjustment.DropField drop) {
                table.withArrayProperty(ModelTable.DROP).add(drop.path());
            } else if (each instanceof Adjustment.Setting setting) {
                DottedPath.set(table, setting.key(), setting.value());
            }
        }
        return table;
    }

    /** What {@code model}'s profile must gain for these to last. */
    public ObjectNode toProfile(Model model) {
        ObjectNode entry = toTable();
        if (entry.has(ModelTable.DROP)) {
            // A file's list replaces that of the profile which it extends.
            entry.set(ModelTable.DROP, Json.array(model.with(this).settings().drop()));
        }
        if (model.profile().isLocalServer()
                || !model.profile().models().variable().isEmpty()) {
            // The entry would otherwise become the default model, whatever the server has by then.
            entry.put(ModelTable.OFFERED, false);
        }
        return Json.object("models", Json.object(model.id(), entry));
    }
}
