package codexbridge.config;

import codexbridge.json.Json;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Protocol;
import codexbridge.provider.Traits;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A model's traits are its own entry, laid over the {@code "*"} entry, laid over the profile's {@code [chat]} table. */
final class LayeredModels implements ModelTable {
    /** Clients choose the ids, so only so many are kept. */
    private static final int MOST_KEPT = 64;

    private final Protocol protocol;
    private final JsonNode chat;
    private final JsonNode entries;
    private final Map<String, Traits> kept = new ConcurrentHashMap<>();

    LayeredModels(Protocol protocol, JsonNode chat, JsonNode entries) {
        this.protocol = protocol;
        this.chat = chat;
        this.entries = entries;
    }

    @Override
    public List<String> declared() {
        return entries.propertyStream()
                .map(Map.Entry::getKey)
                .filter(id -> !id.equals("*"))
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
        return new LayeredModels(protocol, chat, copy);
    }

    private Traits read(String id) {
        ObjectNode entry = Json.object();
        Json.merge(entry.putObject("chat"), chat);
        Json.merge(entry, entries.path("*"));
        return Table.read(Json.merge(entry, entries.path(id)), model -> ModelKeys.traits(model, protocol));
    }
}
