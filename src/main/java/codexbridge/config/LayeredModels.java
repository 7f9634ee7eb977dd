package codexbridge.config;

import codexbridge.base.Caches;
import codexbridge.base.Globs;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.ModelNames;
import codexbridge.provider.ModelSettings;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Protocol;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A model's settings are its own entry, laid over the globs that it matches, laid over what is known by its name, the {@code "*"} entry and the
 * profile's {@code [chat]} table. The provider's list fills the gaps. For a model that no built-in profile names, it also
 * replaces the built-in defaults, which were written for other models.
 */
final class LayeredModels implements ModelTable {
    /** Clients choose the ids, so only so many are kept beyond those that the profile has. */
    private static final int MOST_KEPT = 64;
    /** Where a profile puts fields of its own into a request. */
    private static final List<String> ADDED_FIELDS = List.of("chat.inject.", "chat.thinking_on.", "chat.thinking_off.");

    private final Protocol protocol;
    private final JsonNode chat;
    private final JsonNode entries;
    private final ProfileSources sources;
    private final KnownModels known;
    private final Set<String> declared = new LinkedHashSet<>();
    private final List<String> globs = new ArrayList<>();
    private final @Nullable List<ListedModel> listing;
    private final Cache<String, ModelSettings> kept;

    LayeredModels(
            Protocol protocol,
            JsonNode chat,
            JsonNode entries,
            ProfileSources sources,
            KnownModels known,
            @Nullable List<ListedModel> listing) {
        this.known = known;
        this.protocol = protocol;
        this.chat = chat;
        this.entries = entries;
        this.sources = sources;
        this.listing = listing;
        this.kept = Caches.ofEntries(entries.size() + MOST_KEPT);
        entries.forEachEntry((key, entry) -> {
            if (Globs.isOne(key)) {
                globs.add(key);
            } else if (entry.path(OFFERED).asBoolean(true)) {
                declared.add(key);
            }
        });
    }

    @Override
    public Set<String> declared() {
        return Collections.unmodifiableSet(declared);
    }

    @Override
    public ModelSettings settings(String id) {
        return Caches.get(kept, id, () -> read(id));
    }

    @Override
    public ModelTable with(String id, JsonNode settings) {
        ObjectNode copy = entries.isObject() ? Json.shallowCopy(entries) : Json.object();
        copy.set(id, layer(Json.copy(entries.path(id)), settings));
        return new LayeredModels(protocol, chat, copy, sources, known, listing);
    }

    @Override
    public @Nullable List<ListedModel> listing() {
        return listing;
    }

    @Override
    public ModelTable withListing(List<ListedModel> other) {
        return new LayeredModels(protocol, chat, entries, sources, known, other);
    }

    @Override
    public boolean isSetByUser(String id, JsonNode settings) {
        ObjectNode written = written(id);
        return overlap(written, settings)
                || Json.strings(settings.path(DROP)).stream().anyMatch(field -> adds(written, field));
    }

    /** The keys of a model that the user's files decide, outright or by implication. */
    private ObjectNode written(String id) {
        JsonNode users = sources.users();
        ObjectNode written = Json.merge(
                defaults(users.path("chat"), users.path("models"), id, Json.missing()),
                users.path("models").path(id));
        if (written.has("max_output_tokens")) {
            written.putNull("output_ceiling");
        }
        if (users.has("stream")) {
            written.putNull("stream");
        }
        if (written.at("/chat/values").has("reasoning_effort")) {
            written.putNull("efforts");
        }
        return written.without(DROP);
    }

    private boolean adds(JsonNode written, String field) {
        return ADDED_FIELDS.stream().anyMatch(table -> DottedPath.has(written, table + field))
                || (written.has(ModelKeys.CACHE_TTL) && field.contains("cache_control"))
                || DottedPath.has(sources.users(), "responses.inject." + field)
                || Json.strings(written.at("/chat/rename")).stream()
                        .anyMatch(name -> (name + ".").startsWith(field + "."));
    }

    private ModelSettings read(String id) {
        ListedModel listed =
                listing == null ? null : ListedModel.find(listing, id).orElse(null);
        String builtIn = sources.builtIn().path("models").has(id) ? id : ListedModel.withoutSuffix(id);
        boolean isBuiltIn = sources.builtIn().path("models").has(builtIn);
        ObjectNode written = written(id);
        JsonNode listedFacts = listed == null ? Json.missing() : listed.facts();
        String makersName = ModelNames.ofMaker(written.path(ModelKeys.KNOWN_AS).asText(id));
        ObjectNode byName = known.factsOf(makersName, protocol);
        byName.properties()
                .removeIf(fact -> written.has(fact.getKey())
                        || (fact.getKey().equals(ListedModel.WINDOW) && listedFacts.has(ListedModel.WINDOW)));
        ObjectNode entry = defaults(chat, entries, id, byName);
        if (listed != null) {
            ObjectNode facts = factsOf(listed, entry, written);
            Json.merge(entry, isBuiltIn ? Json.merge(facts, entry) : facts);
        }
        if (!builtIn.equals(id) && isBuiltIn) {
            layer(entry, entries.path(builtIn));
        }
        layer(entry, entries.path(id)).put(ModelKeys.KNOWN_AS, makersName);
        // A price is taken whole from its best source, since rates from two would add up to nobody's bill.
        Stream.of(
                        written.path(ModelKeys.PRICE),
                        written(builtIn).path(ModelKeys.PRICE),
                        priceOf(listedFacts.path(ModelKeys.PRICE), known.priceOf(id, makersName)))
                .filter(price -> !price.isMissingNode())
                .findFirst()
                .ifPresent(price -> entry.set(ModelKeys.PRICE, price));
        return Table.read(entry, model -> ModelKeys.settings(model, protocol));
    }

    /** A list has no tiers, so it gets those of our table where the two agree. */
    private static JsonNode priceOf(JsonNode listed, JsonNode ours) {
        if (listed.isMissingNode()) {
            return ours;
        }
        boolean agree = ours.has(ModelKeys.LONG_PROMPT)
                && listed.path("input").asDouble() == ours.path("input").asDouble();
        return agree ? Json.copy(listed).set(ModelKeys.LONG_PROMPT, ours.path(ModelKeys.LONG_PROMPT)) : listed;
    }

    private static ObjectNode factsOf(ListedModel listed, JsonNode defaults, JsonNode written) {
        ObjectNode facts = listed.facts().deepCopy();
        if (listed.silentOnNone()
                && facts.path("efforts") instanceof ArrayNode efforts
                && !efforts.isEmpty()
                && Json.strings(defaults.path("efforts")).contains(Effort.NONE)) {
            efforts.insert(0, Effort.NONE);
        }
        // Providers count the room for the answer against the window.
        long half = facts.path(ListedModel.WINDOW).asLong() / 2;
        if (half > 0
                && half
                        < Math.min(
                                defaults.path("max_output_tokens").asLong(),
                                facts.path("output_ceiling").asLong(Long.MAX_VALUE))) {
            facts.put("output_ceiling", half);
        }
        written.fieldNames().forEachRemaining(facts::remove);
        return facts;
    }

    /** {@code entries} are all of the profile's, or a part of them. */
    private ObjectNode defaults(JsonNode chat, JsonNode entries, String id, JsonNode byName) {
        ObjectNode entry = Json.object();
        Json.merge(entry.putObject("chat"), chat);
        layer(layer(entry, entries.path("*")), byName);
        for (String glob : globs) {
            if (!glob.equals("*") && Globs.matches(glob.toLowerCase(Locale.ROOT), id.toLowerCase(Locale.ROOT))) {
                layer(entry, entries.path(glob));
            }
        }
        return entry;
    }

    /** Lays one entry over another, in place. */
    private static ObjectNode layer(ObjectNode into, JsonNode from) {
        Set<String> dropped = new LinkedHashSet<>(Json.strings(into.path(DROP)));
        dropped.addAll(Json.strings(from.path(DROP)));
        Json.merge(into, from);
        return dropped.isEmpty() ? into : into.set(DROP, Json.array(dropped));
    }

    private static boolean overlap(JsonNode written, JsonNode settings) {
        return settings.propertyStream()
                .anyMatch(line -> line.getValue().isObject()
                        ? overlap(written.path(line.getKey()), line.getValue())
                        : written.has(line.getKey()));
    }
}
