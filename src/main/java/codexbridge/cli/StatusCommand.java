package codexbridge.cli;

import codexbridge.base.Printable;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.RoutingLoader;
import codexbridge.config.VisionLoader;
import codexbridge.json.Json;
import codexbridge.launch.ModelSelection;
import codexbridge.launch.SavedState;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "status",
        description = "Show the defaults, keys, folders and Codex in use.",
        footer = {"  codex-bridge status", "  codex-bridge status --json"})
final class StatusCommand extends BaseCommand implements Callable<Integer> {

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    StatusCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Home home = context.home();
        Path codexHome = Codex.home(context.environment());
        SavedState state = new SavedState(home.folder(), context::say);
        Set<String> problems = new LinkedHashSet<>();
        Routing providers = defaultProviders(problems);
        providers
                .activeProfiles()
                .forEach(profile -> Optional.ofNullable(profile.problem()).ifPresent(problems::add));
        List<Profile> profiles = ProviderOptions.readable(home.profiles(), problems::add);

        ObjectNode status = Json.object().put("version", Main.VERSION).set("default", defaults(providers, state));
        status.put("vision", describerOf(providers, problems));
        ArrayNode keys = status.putArray("keys");
        for (Profile profile : profiles) {
            if (profile.credentials().hasKey()
                    && (profile.problem() == null
                            || !profile.credentials().keyVariable().isEmpty())) {
                keys.addObject()
                        .put("provider", profile.name())
                        .put("key", Secrets.MASK)
                        .put("from", profile.credentials().keyOrigin());
            }
        }
        status.putObject("folders").put("settings", home.folder().toString()).put("codex", codexHome.toString());
        Secrets secrets = profiles.stream()
                .map(profile -> profile.credentials().secrets())
                .reduce(providers.secrets(), Secrets::and);
        try {
            Codex codex = Codex.find(context.environment(), new ChildEnvironment(secrets, List.of()));
            status.putObject("codex")
                    .put("path", codex.file().toString())
                    .putNull("version")
                    .put("version", codex.supportedVersion());
        } catch (UserError unusable) {
            status.putIfAbsent("codex", NullNode.getInstance());
            problems.add(String.valueOf(unusable.getMessage()));
        }
        status.set("trusted", Json.array(state.trustedFolders(new UserConfig(codexHome, ""))));
        problems.addAll(home.doubts());
        status.set("problems", Json.array(problems));
        if (json) {
            context.out().println(Json.text(status));
        } else {
            print(status, providers);
            problems.forEach(context::say);
        }
        return 0;
    }

    /** None, if one of them is gone or broken. */
    private Routing defaultProviders(Set<String> problems) {
        Secrets serverKeys = context.home().settings().secrets();
        try {
            return RoutingLoader.load(context.home(), List.of(), "", Json.object());
        } catch (UserError unusable) {
            problems.add(String.valueOf(unusable.getMessage()));
            return new Routing(List.of(), Map.of(), Map.of(), "", serverKeys, null, null);
        }
    }

    /** What a bare {@code run} would use, as far as that is known without asking a provider. */
    private JsonNode defaults(Routing providers, SavedState state) {
        if (providers.active().isEmpty()) {
            return NullNode.getInstance();
        }
        Profile first = providers.activeProfiles().get(0);
        ModelSelection selection = ModelSelection.of(
                providers, "", context.home().settings().defaults().effort(), state);
        String inCodex = Json.string(state.choice(first.name()), "model");
        String model = first.isLocalServer() || state.usedModels(first.name()).contains(inCodex) ? inCodex : "";
        String name = model.isEmpty() ? selection.name() : model;
        return Json.object()
                .put("provider", first.name())
                .put("model", name.isEmpty() ? null : name)
                .put("effort", selection.askedEffort().isEmpty() ? null : selection.askedEffort())
                .set(
                        "more_providers",
                        Json.array(
                                providers.active().subList(1, providers.active().size())));
    }

    /** The describer's name; null if there is none that can be used. */
    private @Nullable String describerOf(Routing providers, Set<String> problems) {
        try {
            Model describer = VisionLoader.load(context.home(), providers, "").describer();
            if (describer == null) {
                return null;
            }
            Optional.ofNullable(describer.profile().problem()).ifPresent(problems::add);
            return describer.id().isEmpty() ? describer.profile().name() : describer.fullName();
        } catch (UserError unfit) {
            problems.add(String.valueOf(unfit.getMessage()));
            return null;
        }
    }

    /** In the words of a launch, if the model is known. */
    private static String effortOf(JsonNode standard, Routing providers) {
        String model = Json.string(standard, "model");
        return model.isEmpty()
                ? standard.path("effort").asText("left to the provider")
                : new ModelSelection(providers, model, Json.string(standard, "effort"))
                        .describeEffort()
                        .replaceFirst("^effort ", "");
    }

    private void print(JsonNode status, Routing providers) {
        JsonNode standard = status.path("default");
        line("provider", List.of(standard.path("provider").asText("none; choose one with `codex-bridge use NAME`")));
        if (standard.isObject()) {
            line("model", List.of(standard.path("model").asText("the server's")));
            line("effort", List.of(effortOf(standard, providers)));
            line("also", Json.strings(standard.path("more_providers")));
        }
        line("vision", List.of(status.path("vision").asText("off")));
        // The folder has a line of its own, and would push these past 80 columns.
        String ourKeys = context.home().keyFile().toString();
        line(
                "keys",
                status.path("keys")
                        .valueStream()
                        .map(key -> Json.string(key, "provider") + ": " + Secrets.MASK + " from "
                                + Json.string(key, "from").replace(ourKeys, "our .env"))
                        .toList());
        line("settings", List.of(status.at("/folders/settings").asText()));
        line("codex home", List.of(status.at("/folders/codex").asText()));
        line(
                "codex",
                status.path("codex").isNull()
                        ? List.of()
                        : List.of(status.at("/codex/version").asText("unusable") + " at "
                                + status.at("/codex/path").asText()));
        line("trusted", Json.strings(status.path("trusted")));
    }

    private void line(String label, List<String> values) {
        String userHome = UserPaths.home(context.environment()) + File.separator;
        String text = values.isEmpty() ? "none" : String.join("\n" + " ".repeat(12), values);
        context.out()
                .println(Printable.of(String.format(
                        Locale.ROOT,
                        "%-12s%s",
                        label,
                        userHome.length() > 2 ? text.replace(userHome, "~" + File.separator) : text)));
    }
}
