package codexbridge.discovery;

import codexbridge.base.Ids;
import codexbridge.files.CacheFile;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Profile;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Providers' lists on disk, so that a launch need not ask. Without a folder, it keeps nothing. */
record ListCache(@Nullable Path folder) {
    private static final int VERSION = 1;

    record Saved(List<ListedModel> models, Duration age) {}

    @Nullable
    Saved read(Profile profile) {
        Path file = fileOf(profile);
        JsonNode saved = file == null ? Json.missing() : CacheFile.read(file);
        if (file == null || saved.path("version").asInt() != VERSION) {
            return null;
        }
        List<ListedModel> models = saved.path("models")
                .valueStream()
                .map(model -> new ListedModel(
                        Json.string(model, "id"),
                        Json.strings(model.path("aliases")),
                        model.path("usable").asBoolean(),
                        false,
                        model.path("remote").asBoolean(),
                        (ObjectNode) model.path("facts"),
                        model.path("silent_on_none").asBoolean(),
                        Json.string(model, "ending")))
                .toList();
        return new Saved(
                models,
                Duration.ofMillis(System.currentTimeMillis() - file.toFile().lastModified())
                        .abs());
    }

    void write(Profile profile, List<ListedModel> models) {
        Path file = fileOf(profile);
        ObjectNode saved = Json.object().put("version", VERSION);
        ArrayNode entries = saved.putArray("models");
        for (ListedModel model : models) {
            entries.addObject()
                    .put("id", model.id())
                    .put("usable", model.usable())
                    .put("remote", model.remote())
                    .put("ending", model.ending())
                    .put("silent_on_none", model.silentOnNone())
                    .<ObjectNode>set("aliases", Json.array(model.aliases()))
                    .set("facts", model.facts());
        }
        String text = Json.text(saved);
        if (file != null && !profile.credentials().secrets().areIn(text)) {
            CacheFile.write(file, text);
        }
    }

    /** One profile may be pointed at several servers. */
    private @Nullable Path fileOf(Profile profile) {
        String address = profile.credentials().secrets().mask(profile.baseUrl());
        return folder == null
                ? null
                : folder.resolve(profile.name() + "-"
                        + Ids.digest(address + profile.models().lists()) + ".json");
    }
}
