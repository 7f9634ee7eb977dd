package codexbridge.setup;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.UserConfig;
import codexbridge.config.FolderTie;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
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
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a launch here would use, and what stands in its way. It contacts no provider.
 *
 * @param effort in the words of a launch
 */
public record StatusReport(ObjectNode json, String effort) {
    public static StatusReport of(Context context, String version) {
        Home home = context.home();
        Path codexHome = UserPaths.codexHome(context.environment());
        SavedState state = new SavedState(home.folder(), context::say);
        Set<String> problems = new LinkedHashSet<>();
        Routing providers = defaultProviders(home, problems);
        providers
                .activeProfiles()
                .forEach(profile -> Optional.ofNullable(profile.problem()).ifPresent(problems::add));
        List<Profile> profiles = home.profiles().readable(problems::add);

        ObjectNode status = Json.object().put("version", version).set("default", defaults(providers, home, state));
        addTiesAndRoutes(status, home, providers);
        status.set("fallback", Json.array(home.fallbackOf(providers)));
        status.put(
                "budget",
                Double.isFinite(home.settings().budget())
                        ? Double.valueOf(home.settings().budget())
                        : null);
        status.put("vision", describerOf(home, providers, problems));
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
        problems.addAll(home.warnings());
        status.set("problems", Json.array(problems));
        return new StatusReport(status, effortOf(status.path("default"), providers));
    }

    /** None, if one of them is gone or broken. */
    private static Routing defaultProviders(Home home, Set<String> problems) {
        Secrets serverKeys = home.settings().secrets();
        try {
            Routing all = ProviderFlags.NONE.load(home);
            return all.limitedTo(
                    Lists.union(all.active(), all.providersOf(home.defaults().model())));
        } catch (UserError unusable) {
            problems.add(String.valueOf(unusable.getMessage()));
            return new Routing(List.of(), Map.of(), Map.of(), "", serverKeys, null, null, List.of());
        }
    }

    /** What a bare {@code run} would use, with the choice last made in Codex, as far as that is known without asking a provider. */
    private static JsonNode defaults(Routing named, Home home, SavedState state) {
        if (named.active().isEmpty()) {
            return NullNode.getInstance();
        }
        // Only a provider's list would tell whether it still has a model that was chosen from that list.
        String inCodex = Json.string(state.choice(named.active().get(0)), "model");
        Routing providers = named;
        for (Model model : named.resolve(inCodex)) {
            if (model.profile().isLocalServer()
                    || model.isNative()
                    || state.usedModels(model.profile().name()).contains(model.id())) {
                providers = providers.with(model.profile().withOffered(model.id()));
            }
        }
        ModelSelection selection = ModelSelection.of(providers, "", home, state);
        boolean hasModel = !selection.name().isEmpty()
                && (!named.defaultName().isEmpty() || selection.name().equals(inCodex));
        String provider =
                hasModel ? selection.model().profile().name() : named.active().get(0);
        return Json.object()
                .put("provider", provider)
                .put("model", hasModel ? selection.name() : null)
                .put("effort", selection.askedEffort().isEmpty() ? null : selection.askedEffort())
                .set(
                        "more_providers",
                        Json.array(named.active().stream()
                                .filter(name -> !name.equals(provider))
                                .toList()));
    }

    private static void addTiesAndRoutes(ObjectNode status, Home home, Routing providers) {
        ArrayNode ties = status.putArray("tied_folders");
        for (FolderTie tie : home.ties().all()) {
            ties.addObject()
                    .put("path", tie.folder().toString())
                    .put("model", tie.model().isEmpty() ? null : tie.model())
                    .put("effort", tie.effort().isEmpty() ? null : tie.effort())
                    .put("only", tie.only())
                    .put("here", home.tie().equals(Optional.of(tie)))
                    .set("providers", Json.array(tie.providers()));
        }
        ArrayNode routes = status.putArray("routes");
        home.settings()
                .routes()
                .forEach((name, targets) -> routes.addObject()
                        .put("name", name)
                        .put("applies", providers.routes().containsKey(name))
                        .set("targets", Json.array(targets)));
    }

    /** The describer's name; null if there is none that can be used. */
    private static @Nullable String describerOf(Home home, Routing providers, Set<String> problems) {
        try {
            Model describer = VisionLoader.load(home, providers, "").describer();
            if (describer == null) {
                return null;
            }
            Optional.ofNullable(describer.profile().problem()).ifPresent(problems::add);
            if (home.tie()
                    .filter(tie -> !tie.allows(describer.profile().name()))
                    .isPresent()) {
                return null;
            }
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
}
