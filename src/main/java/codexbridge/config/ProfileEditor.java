package codexbridge.config;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.files.FileEditor;
import codexbridge.files.TextFile;
import codexbridge.files.TomlEdit;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import codexbridge.provider.ModelTable;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Amends and removes the user's profiles, so that none is left broken. */
public final class ProfileEditor {
    private final Profiles profiles;

    public ProfileEditor(Profiles profiles) {
        this.profiles = profiles;
    }

    /** Adds settings to the user's profile of this name, or to a new one that extends the built-in. Returns its file. */
    public Path amend(String name, JsonNode settings) {
        Path file = profiles.file(name);
        FileEditor.edit(file, FileEditor.Permissions.KEPT, old -> {
            boolean isNew = !Files.exists(file);
            String changed = new TomlEdit(file.toString(), old)
                    .merge(isNew ? Json.object().put("extends", name) : Json.object())
                    .merge(withEarlierDrops(settings, new TomlFile(file.toString(), TextFile.plain(old)).tree()))
                    .text();
            profiles.preview(name, TextFile.plain(changed));
            return changed;
        });
        return file;
    }

    /** Another command may have added to a list of dropped fields since this one read it. */
    private static JsonNode withEarlierDrops(JsonNode settings, JsonNode file) {
        ObjectNode joined = Json.object();
        settings.properties().forEach(setting -> {
            JsonNode earlier = file.path(setting.getKey());
            JsonNode value = setting.getValue();
            joined.set(
                    setting.getKey(),
                    value.isObject()
                            ? withEarlierDrops(value, earlier)
                            : setting.getKey().equals(ModelTable.DROP)
                                    ? Json.array(Lists.union(Json.strings(earlier), Json.strings(value)))
                                    : value);
        });
        return joined;
    }

    /** Before a profile is replaced: copies its file if that does not load, since nobody knows what it was meant to keep. Returns the copy. */
    public Optional<Path> copyIfBroken(String name) {
        Path file = profiles.file(name);
        if (!Files.exists(file) || profiles.has(name, profile -> true)) {
            return Optional.empty();
        }
        Path copy = file.resolveSibling(name + ".toml.broken");
        for (int number = 2; Files.exists(copy, LinkOption.NOFOLLOW_LINKS); number++) {
            copy = file.resolveSibling(name + ".toml.broken" + number);
        }
        try {
            return Optional.of(Files.copy(file, copy));
        } catch (IOException e) {
            throw UserError.cannot("copy", file, e);
        }
    }

    /** Deletes one of the user's profiles, unless another would then break. */
    public void remove(String name) {
        if (!Files.exists(profiles.file(name), LinkOption.NOFOLLOW_LINKS)) {
            throw new UserError(
                    BuiltInProfiles.names().contains(name)
                            ? name + " is built in, and cannot be removed."
                            : "you have no profile \"" + name + "\"." + Spelling.suggest(name, profiles.names()));
        }
        for (String other : BuiltInProfiles.names().contains(name) ? List.<String>of() : profiles.names()) {
            if (!other.equals(name) && profiles.parentOf(other).equals(name)) {
                throw new UserError(
                        other + " extends " + name + ". Remove or edit " + profiles.file(other) + " first.");
            }
        }
        try {
            Files.delete(profiles.file(name));
        } catch (IOException e) {
            throw UserError.cannot("remove", profiles.file(name), e);
        }
    }
}
