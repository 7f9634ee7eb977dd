package codexbridge.cli;

import static java.util.Objects.requireNonNull;

import codexbridge.config.Profiles;
import codexbridge.config.Spelling;
import codexbridge.config.Variables;
import codexbridge.files.PrivateFile;
import codexbridge.files.TomlText;
import codexbridge.files.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Listed;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "add",
        description = "Save a provider. In a terminal, it asks for what is missing.",
        footerHeading = Common.EXAMPLES,
        footer = {
            "  codex-bridge profile add fast --from deepseek --model deepseek-flash",
            "  codex-bridge profile add work --base-url https://llm.example.com/v1 \\",
            "      --model coder --api-key-env WORK_KEY"
        })
final class ProfileAddCommand implements Callable<Integer> {
    private static final int MOST_MODELS_SHOWN = 30;

    private final Context context;
    private final Profiles profiles;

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

    @Option(names = "--force", description = "Replace a profile of this name.")
    boolean force;

    @Mixin
    Common common = new Common();

    ProfileAddCommand(Context context) {
        this.context = context;
        this.profiles = context.home().profiles();
    }

    @Override
    public Integer call() {
        Path file = profiles.file(name);
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !force) {
            throw new UserError(file + " exists. Edit it, or pass --force to replace it.");
        }
        // Under a built-in's name, a profile changes that provider instead of hiding it.
        from = from.isEmpty() && Profiles.builtIn().contains(name) ? name : from;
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
        if (!profile.credentials().secrets().mask(baseUrl).equals(baseUrl)) {
            throw new UserError(
                    "the base URL holds a secret, which would be saved. Leave it out, and add it under [query] as a $VARIABLE.");
        }
        PrivateFile.write(file, text());
        context.say("saved " + file);
        if (profile.problem() != null) {
            context.say(profile.problem());
        }
        context.say("test it with: codex-bridge doctor --provider " + name);
        return 0;
    }

    private void askForTheRest() {
        if (baseUrl.isEmpty() && !draft().scripted() && draft().baseUrl().isEmpty()) {
            baseUrl = ask("Base URL", "");
        }
        if (from.isEmpty()) {
            wire = wire.isEmpty() ? ask("API (" + String.join(", ", Protocol.NAMES) + ")", "chat") : wire;
            keyVariable = keyVariable.isEmpty()
                    ? ask("Name of the variable with the API key (empty for none)", "")
                    : keyVariable;
        }
        if (model.isEmpty()) {
            askForModel(draft());
        }
    }

    private void askForModel(Profile profile) {
        List<String> ids = profile.modelIds();
        try {
            List<String> listed = new AdapterFactory(context)
                    .discovery().list(profile.requireUsable()).stream()
                            .map(Listed::id)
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
        String answer = ask(ids.isEmpty() ? "Model id" : "Model (number or id)", usual);
        int number = answer.matches("\\d{1,4}") ? Integer.parseInt(answer) : 0;
        model = number >= 1 && number <= ids.size() ? ids.get(number - 1) : answer;
    }

    private static String ask(String question, String usual) {
        String answer = requireNonNull(System.console())
                .readLine("%s%s: ", question, usual.isEmpty() ? "" : " [" + usual + "]");
        if (answer == null) {
            throw new UserError("the input ended, so nothing was saved.");
        }
        return answer.isBlank() ? usual : answer.strip();
    }

    private Profile draft() {
        return profiles.preview(name, text());
    }

    private String text() {
        if (!wire.isEmpty() && !Protocol.NAMES.contains(wire)) {
            throw new UserError(Spelling.mustBeOneOf("--wire", wire, Protocol.NAMES));
        }
        ObjectNode settings = Json.object()
                .put("extends", from)
                .put("wire", wire)
                .put("model", Variables.literal(model))
                .removeIf(value -> value.asText().isEmpty());
        settings.setAll(ProviderOptions.settings(baseUrl, keyVariable));
        if (from.isEmpty()) {
            settings.remove("key_optional");
        }
        if (window != null) {
            if (window <= 0) {
                throw new UserError("--context-window must be a number of tokens above 0.");
            }
            String id = profiles.preview(name, TomlText.of(settings)).defaultModel();
            settings.putObject("models").putObject(id.isEmpty() ? "*" : id).put("context_window", window);
        }
        return TomlText.of(settings);
    }
}
