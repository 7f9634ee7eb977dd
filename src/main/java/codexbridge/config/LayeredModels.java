package codexbridge.config;

import codexbridge.json.Json;
import codexbridge.provider.Globs;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Protocol;
import codexbridge.provider.Traits;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A model's traits are its own entry, laid over the globs that it matches, laid over the {@code "*"} entry and the
 * profile's {@code [chat]} table.
 */
final class LayeredModels implements ModelTable {
    /** Clients choose the ids, so only so many are kept. */
    private static final int MOST_KEPT = 64;

    private final Protocol protocol;
    private final JsonNode chat;
    private final JsonNode entries;
    /** The part of the profile that comes from the user's own files. */
    private final JsonNode users;

    private final Map<String, Traits> kept = new ConcurrentHashMap<>();

    LayeredModels(Protocol protocol, JsonNode chat, JsonNode entries, JsonNode users) {
        this.protocol = protocol;
        this.chat = chat;
        this.entries = entries;
        this.users = users;
    }

    @Override
    public List<String> declared() {
        return entries.propertyStream()
                .map(Map.Entry::getKey)
                .filter(id -> !Globs.isOne(id))
                .toList();
    }

    @Override
    public Traits traits(String id) {
        return kept.size() < MOST_KEPT || kept.containsKey(id) ? kept.computeIfAbsent(id, this::read) : read(id);
    }

    @Override
    public ModelTable with(String id, JsonNode lines) {
        ObjectNode copy = Json.merge(Json.object(), entries);
        Json.merge(Json.child(copy, id), lines);
        return new LayeredModels(protocol, chat, copy, users);
    }

    @Override
    public boolean isSetByUser(String id, JsonNode lines) {
        return overlap(layered(users.path("chat"), users.path("models"), id), lines);
    }

    private Traits read(String id) {
        return Table.read(layered(chat, entries, id), model -> ModelKeys.traits(model, protocol));
    }

    private static ObjectNode layered(JsonNode chat, JsonNode entries, String id) {
        ObjectNode entry = Json.object();
        Json.merge(entry.putObject("chat"), chat);
        Json.merge(entry, entries.path("*"));
        for (Map.Entry<String, JsonNode> glob : entries.properties()) {
            String key = glob.getKey();
            if (!key.equals("*")
                    && Globs.isOne(key)
                    && Globs.matches(key.toLowerCase(Locale.ROOT), id.toLowerCase(Locale.ROOT))) {
                Json.merge(entry, glob.getValue());
            }
        }
        return Json.merge(entry, entries.path(id));
    }

    private static boolean overlap(JsonNode written, JsonNode lines) {
        return lines.propertyStream()
                .anyMatch(line -> line.getValue().isObject()
                        ? overlap(written.path(line.getKey()), line.getValue())
                        : written.has(line.getKey()));
    }
}
