package codexbridge.cli;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.config.ProfileEditor;
import codexbridge.config.Profiles;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Readiness;
import codexbridge.config.SecretFinder;
import codexbridge.config.Variables;
import codexbridge.files.FileEditor;
import codexbridge.files.TextFile;
import codexbridge.files.TomlEdit;
import codexbridge.files.TomlText;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderMenu;
import codexbridge.terminal.Questions;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "add",
        description = "Save a provider. In a terminal, it asks for what is missing.",
        footer = {
            "  codex-bridge profile add fast --from deepseek --model deepseek-flash",
            "  codex-bridge profile add work --base-url https://llm.example.com/v1 \\",
            "      --model coder --api-key-env WORK_KEY"
        })
final class ProfileAddCommand extends BaseCommand implements Callable<Integer> {
    private static final int MOST_MODELS_SHOWN = 30;
    private static final String KEY_QUESTION = "Name of the variable with the API key (empty for none)";

    private Profiles profiles;

    @Parameters(paramLabel = "NEW_NAME", description = "The name to use with --provider.")
    String name = "";

    @Option(names = "--from", paramLabel = "PROFILE", description = "Start from this profile.")
    String from = "";

    @Option(
            names = "--wire",
            paramLabel = "WIRE",
            description = "The provider's API: chat (the default), anthropic, gemini, responses or azure.")
    String wire = "";

    @Option(names = "--base-url", paramLabel = "URL", description = "The provider's address.")
    String baseUrl = "";

    @Option(names = "--model", paramLabel = "ID", description = "The default model.")
    String model = "";

    @Option(
            names = "--api-key-env",
            paramLabel = "VAR",
            description = "The variable that holds the key. The key itself is not saved.")
    String keyVariable = "";

    @Option(names = "--context-window", paramLabel = "N", description = "The model's window, in tokens.")
    @Nullable
    Long window;

    @Option(
            names = "--force",
            description =
                    "Replace a profile of this name. One that extends the same built-in keeps its other settings.")
    boolean force;

    /** The text that the new settings go into. */
    private String earlier = "";
    /** A key that was pasted in the place of its variable's name, and is to be stored. */
    private String key = "";

    ProfileAddCommand(Context context) {
        super(context);
        this.profiles = context.home().profiles();
    }

    @Override
    public Integer call() {
        Path file = profiles.file(name);
        requireNewOrForced(file);
        // Under a built-in's name, a profile changes that provider instead of hiding it.
        from = from.isEmpty() && Profiles.builtIn().contains(name) ? name : from;
        from = from.isEmpty() || from.equals(name) ? from : profiles.require(from);
        String parent = profiles.parentOf(name);
        if (Profiles.builtIn().contains(parent) && (from.isEmpty() ? baseUrl.isEmpty() : from.equals(parent))) {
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
        return 0;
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
        Questions questions = context.questions();
        if (baseUrl.isEmpty() && !draft().scripted() && draft().baseUrl().isEmpty()) {
            questions.ask("Base URL", "", this::takeBaseUrl);
        }
        if (from.isEmpty() && wire.isEmpty()) {
            wire = questions.ask(
                    "API (" + String.join(", ", Protocol.NAMES) + ")",
                    "chat",
                    answer -> checkedWire(answer.toLowerCase(Locale.ROOT)));
        }
        if (from.isEmpty() && keyVariable.isEmpty()) {
            keyVariable = questions.ask(KEY_QUESTION, "", this::variableOrKey);
            String variable = keyVariable;
            if (!key.isEmpty()
                    && !questions.confirm("That is a key, not a name. Store it as " + variable + "?", true)) {
                key = "";
            }
            profiles = key.isEmpty()
                    ? profiles
                    : context.home().withKey(variable, key).profiles();
        }
        if (model.isEmpty()) {
            askForModel(draft());
        }
    }

    private String takeBaseUrl(String answer) {
        if (SecretFinder.isKeyRatherThanVariable(answer) && !answer.matches(".*[:.].*")) {
            context.questions().erase("Base URL: ".length() + answer.length());
            throw new UserError(
                    "That looks like a key, which is asked for later. First the address, like https://api.example.com/v1.");
        }
        String problem =
                Profiles.staged(name, ProviderFlags.settings(answer, "")).problem();
        if (problem != null) {
            throw new UserError(answer.isEmpty() ? "Type the address, like https://api.example.com/v1." : problem);
        }
        baseUrl = answer;
        requireNoSecretInUrl(draft());
        return answer;
    }

    private String variableOrKey(String answer) {
        String variable = answer.replaceFirst("^\\$", "");
        if (SecretFinder.isKeyRatherThanVariable(variable) && answer.matches("[!-~]+")) {
            context.questions().erase(KEY_QUESTION.length() + 2 + answer.length());
            key = answer;
            return unusedVariable();
        }
        if (!variable.isEmpty() && !Variables.isName(variable)) {
            throw new UserError("A name has letters, digits and _, like WORK_API_KEY.");
        }
        return variable;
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

    private static String checkedWire(String given) {
        if (!given.isEmpty() && !Protocol.NAMES.contains(given)) {
            throw new UserError(Spelling.mustBeOneOf("--wire", given, Protocol.NAMES));
        }
        return given;
    }

    private void askForModel(Profile profile) {
        List<String> ids = profile.modelIds();
        try {
            List<String> listed = context.discovery().list(Readiness.require(profile)).stream()
                    .map(ListedModel::id)
                    .toList();
            ids = listed.isEmpty() ? ids : listed;
        } catch (Failure | UserError failure) {
            context.say("no model list: " + failure.getMessage());
        }
        for (int i = 0; i < Math.min(ids.size(), MOST_MODELS_SHOWN); i++) {
            context.out().printf("%3d  %s%n", i + 1, ids.get(i));
        }
        if (ids.size() > MOST_MODELS_SHOWN) {
            context.out().println("     and " + (ids.size() - MOST_MODELS_SHOWN) + " more");
        }
        String usual = profile.defaultModel().isEmpty() && !ids.isEmpty() ? ids.get(0) : profile.defaultModel();
        List<String> offered = ids;
        model = context.questions().ask(ids.isEmpty() ? "Model id" : "Model (number or id)", usual, answer -> {
            if (answer.matches("\\d+")
                    && !offered.isEmpty()
                    && !offered.contains(answer)
                    && ProviderMenu.numbered(offered, answer).isEmpty()) {
                throw new UserError("Type a number from 1 to " + offered.size() + ", or an id.");
            }
            if (!offered.contains(answer) && SecretFinder.looksLikeKey(answer)) {
                throw new UserError("That looks like a key. If it is the id, pass it with --model.");
            }
            return ProviderMenu.numbered(offered, answer).orElse(answer);
        });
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
