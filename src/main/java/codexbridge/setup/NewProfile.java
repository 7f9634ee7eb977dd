package codexbridge.setup;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.config.BuiltInProfiles;
import codexbridge.config.ProfileEditor;
import codexbridge.config.Profiles;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Variables;
import codexbridge.files.FileEditor;
import codexbridge.files.TextFile;
import codexbridge.files.TomlEdit;
import codexbridge.files.TomlText;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Saves a provider for {@code profile add}. On a terminal, it asks for what the flags leave out. */
public final class NewProfile {
    /** What the user has said of the provider; "" and null are not said. {@code force} replaces a profile of this name. */
    public record Given(
            String name,
            String from,
            String wire,
            String baseUrl,
            String model,
            String keyVariable,
            @Nullable Long window,
            boolean force) {}

    private final Context context;
    private final String name;
    private final @Nullable Long window;
    private final boolean force;
    private Profiles profiles;
    private String from;
    private String wire;
    private String baseUrl;
    private String model;
    private String keyVariable;

    /** The text that the new settings go into. */
    private String earlier = "";

    /** A key that was pasted in the place of its variable's name, and is to be stored. */
    private String key = "";

    public NewProfile(Context context, Given given) {
        this.context = context;
        this.profiles = context.home().profiles();
        this.name = given.name();
        this.window = given.window();
        this.force = given.force();
        this.from = given.from();
        this.wire = given.wire();
        this.baseUrl = given.baseUrl();
        this.model = given.model();
        this.keyVariable = given.keyVariable();
    }

    public void save() {
        Path file = profiles.file(name);
        requireNewOrForced(file);
        // Under a built-in's name, a profile changes that provider instead of hiding it.
        from = from.isEmpty() && BuiltInProfiles.names().contains(name) ? name : from;
        from = from.isEmpty() || from.equals(name) ? from : profiles.require(from);
        String parent = profiles.parentOf(name);
        if (BuiltInProfiles.names().contains(parent) && (from.isEmpty() ? baseUrl.isEmpty() : from.equals(parent))) {
            from = parent;
            earlier = requireNonNullElse(TextFile.read(file), "");
        }
        if (!from.isEmpty() && !from.equals(name)) {
            profiles.load(from);
        }
        if (context.interactive()) {
            askForTheRest();
        }
        Profile profile = draft();
        if (profile.problem() != null && !profile.lacksKey() && (!baseUrl.isEmpty() || from.isEmpty())) {
            throw new UserError(profile.problem());
        }
        requireNoSecretInUrl(profile);
        if (!key.isEmpty()) {
            context.home().saveKey(keyVariable, key);
            context.say(
                    "saved the key as " + keyVariable + " in " + context.home().keyFile());
        }
        if (earlier.isEmpty()) {
            FileEditor.replace(file, FileEditor.Permissions.KEPT, () -> replacementFor(file));
        } else {
            FileEditor.edit(file, FileEditor.Permissions.KEPT, this::text);
        }
        context.say("saved " + file + (earlier.isEmpty() ? "" : ", with its earlier settings"));
        if (profile.problem() != null) {
            context.say(profile.problem());
        }
        context.say("test it with: codex-bridge doctor " + name);
    }

    private String replacementFor(Path file) {
        // Another command may have made it while this one was asking.
        requireNewOrForced(file);
        String text = text("");
        new ProfileEditor(profiles)
                .copyIfBroken(name)
                .ifPresent(copy -> context.say(file
                        + " could not be read as a profile, so none of its settings are kept. A copy is in " + copy));
        return text;
    }

    private void requireNewOrForced(Path file) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !force) {
            throw new UserError(file + " exists. Edit it, or pass --force to replace it.");
        }
    }

    private void requireNoSecretInUrl(Profile profile) {
        if (!profile.credentials().secrets().mask(baseUrl).equals(baseUrl)) {
            throw new UserError(
                    "the base URL holds a secret, which would be saved. Leave it out, and add it under [query] as a $VARIABLE.");
        }
    }

    private void askForTheRest() {
        SetupDialogue dialogue = new SetupDialogue(context);
        if (baseUrl.isEmpty() && !draft().scripted() && draft().baseUrl().isEmpty()) {
            dialogue.address("Base URL", this::takeBaseUrl);
        }
        if (from.isEmpty() && wire.isEmpty()) {
            wire = dialogue.wire();
        }
        if (from.isEmpty() && keyVariable.isEmpty()) {
            keyVariable = dialogue.keyVariable(pasted -> {
                key = pasted;
                return unusedVariable();
            });
            if (!key.isEmpty()
                    && !context.questions()
                            .confirm("That is a key, not a name. Store it as " + keyVariable + "?", true)) {
                key = "";
            }
            profiles = key.isEmpty()
                    ? profiles
                    : context.home().withKey(keyVariable, key).profiles();
        }
        if (model.isEmpty()) {
            model = dialogue.model(draft());
        }
    }

    private void takeBaseUrl(String answer) {
        String problem =
                Profiles.staged(name, ProviderFlags.settings(answer, "")).problem();
        if (problem != null) {
            throw new UserError(problem);
        }
        baseUrl = answer;
        requireNoSecretInUrl(draft());
    }

    /** Another provider's key must not be replaced, nor sent to this one. */
    private String unusedVariable() {
        String variable =
                name.toUpperCase(Locale.ROOT).replaceAll("\\W", "_").replaceFirst("^(?=\\d)", "_") + "_API_KEY";
        Set<String> taken = new HashSet<>(context.environment().keySet());
        profiles.readable(problem -> {}).stream()
                .filter(other -> !other.name().equals(name))
                .forEach(other -> taken.add(other.credentials().keyVariable()));
        return taken.contains(variable) ? "CODEX_BRIDGE_" + variable : variable;
    }

    static String checkedWire(String given) {
        if (!given.isEmpty() && !Protocol.NAMES.contains(given)) {
            throw new UserError(Spelling.mustBeOneOf("--wire", given, Protocol.NAMES));
        }
        return given;
    }

    private Profile draft() {
        return profiles.preview(name, text(earlier));
    }

    /** {@code old} with the new settings in it. */
    private String text(String old) {
        ObjectNode settings = Json.object()
                .put("extends", from)
                .put("wire", checkedWire(wire))
                .put("model", Variables.literal(model))
                .removeIf(value -> value.asText().isEmpty());
        settings.setAll(ProviderFlags.settings(baseUrl, keyVariable));
        if (from.isEmpty()) {
            settings.remove("key_optional");
        }
        if (window != null) {
            if (window <= 0) {
                throw new UserError("--context-window must be a number of tokens above 0.");
            }
            String id = profiles.preview(name, TextFile.plain(written(old, settings)))
                    .defaultModel();
            settings.putObject("models").putObject(id.isEmpty() ? "*" : id).put("context_window", window);
        }
        return written(old, settings);
    }

    private String written(String old, ObjectNode settings) {
        if (old.isEmpty()) {
            return TomlText.of(settings);
        }
        TomlEdit file = new TomlEdit(profiles.file(name).toString(), old).merge(settings);
        return (settings.has("api_key") ? file.remove("api_key_command") : file).text();
    }
}
