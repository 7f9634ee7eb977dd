package codexbridge.cli;

import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.RoutingLoader;
import codexbridge.config.Variables;
import codexbridge.files.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Option;

/** The options that choose providers. */
final class ProviderOptions {
    @Option(
            names = "--provider",
            paramLabel = "NAME",
            description = "A provider to use; repeat it for more. The first is the default.")
    List<String> names = new ArrayList<>();

    @Option(names = "--model", paramLabel = "ID", description = "The model: an id, NAME/id, or a route.")
    String model = "";

    @Option(names = "--base-url", paramLabel = "URL", description = "Another address for the default provider.")
    String baseUrl = "";

    @Option(
            names = "--api-key-env",
            paramLabel = "VAR",
            description = "The variable that holds the default provider's key.")
    String keyVariable = "";

    @Option(
            names = "--no-upstream-stream",
            description = "Fetch whole answers, for providers whose streams are broken.")
    boolean noStream;

    /** The profile keys that {@code --base-url} and {@code --api-key-env} stand for; either may be "". */
    static ObjectNode settings(String baseUrl, String keyVariable) {
        ObjectNode settings = Json.object();
        if (!baseUrl.isEmpty()) {
            settings.put("base_url", Variables.literal(baseUrl));
        }
        if (!keyVariable.isEmpty()) {
            boolean looksLikeKey = keyVariable.matches("(?=.*[a-z])(?=.*[0-9A-Z]).{24,}");
            if (!Variables.isName(keyVariable) || looksLikeKey) {
                throw new UserError(
                        "--api-key-env takes the name of a variable, such as MY_API_KEY, and not the key itself.");
            }
            settings.put("api_key", "$" + keyVariable).put("key_optional", false);
        }
        return settings;
    }

    /** Throws a {@link UserError} if nothing names a provider, unless routes exist and {@code routesSuffice}. */
    Routing load(Home home, boolean routesSuffice) {
        Routing providers = load(home, model);
        if (providers.active().isEmpty()
                && providers.resolve(model).isEmpty()
                && (!routesSuffice || providers.routes().isEmpty())) {
            throw noneNamed(home);
        }
        return providers;
    }

    /**
     * Catches a model such as {@code anthropic/claude-sonnet-5-5} whose provider was not named, before a prompt goes to the
     * default one. {@code codexModel} is the one given to Codex itself, or "".
     */
    void checkModel(Context context, String codexModel, boolean mayAsk) {
        String name = codexModel.isEmpty() ? model : codexModel;
        if (!name.contains("/")) {
            return;
        }
        Routing providers = load(context.home(), "");
        String meant = providers.strayPrefixOf(name).toLowerCase(Locale.ROOT);
        if (!context.home().profiles().names().contains(meant)) {
            return;
        }
        String standard = providers.active().get(0);
        String doubt = name + " looks like a model of " + meant + ", but would go to " + standard;
        if (!mayAsk || !name.startsWith(meant)) {
            context.say(doubt + ". To use " + meant + ", add --provider " + meant + ".");
        } else if (context.confirm(doubt + ". Use " + meant + "?")) {
            names = new ArrayList<>(providers.active());
            names.add(meant);
        }
    }

    private Routing load(Home home, String chosen) {
        ObjectNode overrides = settings(baseUrl, keyVariable);
        return RoutingLoader.load(home, names, chosen, noStream ? overrides.put("stream", false) : overrides);
    }

    static UserError noneNamed(Home home) {
        return new UserError("name a provider with --provider, or as default_provider in "
                + home.folder().resolve("config.toml") + ".\n" + ready(home.profiles()));
    }

    private static String ready(Profiles profiles) {
        List<String> ready = new ArrayList<>();
        for (String name : profiles.names()) {
            try {
                Profile profile = profiles.load(name);
                if (profile.problem() == null && profile.credentials().hasKey()) {
                    ready.add(name);
                }
            } catch (UserError ignored) {
                // It is not ready.
            }
        }
        return (ready.isEmpty() ? "No provider's key is set." : "A key is set for: " + String.join(", ", ready) + ".")
                + " --provider demo needs none.";
    }
}
