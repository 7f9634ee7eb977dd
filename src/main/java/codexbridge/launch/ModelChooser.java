package codexbridge.launch;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Lists;
import codexbridge.config.Home;
import codexbridge.discovery.Discovery;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.ModelFacts;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.turn.Failure;
import java.util.List;
import java.util.stream.Stream;

/** Settles which models a Codex is offered and which it starts with, after asking their providers. */
public record ModelChooser(Discovery discovery) {
    private static final int MOST_LOCAL_MODELS = 50;

    /** For a launch; {@code effort} may be "". */
    ModelSelection forLaunch(Routing named, CodexModels natives, String effort, Home home, SavedState state) {
        Routing providers = informed(named);
        for (Profile profile : providers.activeProfiles()) {
            providers = providers.with(withOffered(profile, state.usedModels(profile.name())));
        }
        return running(ModelSelection.of(providers, effort, home, state).with(natives));
    }

    /** Keeps a model of the provider's list, which the user asked for by name, on offer in later launches. */
    static void remember(Routing named, Model model, SavedState state) {
        Profile profile = requireNonNull(named.profiles().get(model.profile().name()));
        if (!profile.isLocalServer()
                && model.listed().isPresent()
                && !profile.models().table().declared().contains(model.id())
                && !named.chosen().isEmpty()) {
            state.rememberUsedModel(profile.name(), model.id());
        }
    }

    /** For a lasting profile, which cannot follow what a server has from day to day. */
    public ModelSelection forExport(Routing named) {
        Routing providers = informed(named.limitedTo(named.active()));
        return running(new ModelSelection(providers, providers.defaultName(), ""));
    }

    /**
     * For the adapter of a launch. Codex's catalog is fixed by then, and a local server's other models have only an assumed
     * window in it. Some servers cut a longer prompt without a word, so a smaller one ends the turn.
     */
    ModelFacts factsFor(ModelSelection selection) {
        return (assumed, turn) -> {
            Profile profile = assumed.profile();
            boolean isOtherLocal = profile.isLocalServer() && !assumed.id().equals(measuredOf(profile, selection));
            if (profile.models().table().listing() != null && !isOtherLocal) {
                return assumed;
            }
            Model real = discovery.informed(assumed, turn);
            if (isOtherLocal
                    && profile.models().table().listing() != null
                    && real.hasKnownWindow()
                    && real.contextWindow() < assumed.contextWindow()) {
                throw Failure.badRequest((assumed.fullName() + " runs with a window of " + real.contextWindow()
                                + " tokens, but Codex was started with " + assumed.contextWindow()
                                + " for it. Start again with --model " + assumed.fullName() + ". "
                                + profile.windowHint())
                        .strip());
            }
            return real;
        };
    }

    /** With a list and a model for the active providers, and a list for those of the chosen route. */
    private Routing informed(Routing providers) {
        List<Profile> asked = Stream.concat(
                        providers.active().stream(),
                        Lists.concat(providers.resolve(providers.defaultName()), providers.spares()).stream()
                                .map(model -> model.profile().name()))
                .distinct()
                .map(name -> requireNonNull(providers.profiles().get(name)))
                .filter(profile -> profile.models().table().listing() == null)
                .toList();
        Routing result = discovery.withDescriber(providers);
        for (Profile profile : discovery.withLists(asked)) {
            result = result.with(
                    providers.active().contains(profile.name())
                                    || providers.fallback().contains(profile.name())
                            ? discovery.withModel(profile)
                            : profile);
        }
        for (Profile profile : result.profiles().values()) {
            result = result.with(profile.withLaunchEffort());
        }
        return result;
    }

    private static Profile withOffered(Profile profile, List<String> usedBefore) {
        Stream<String> ids = profile.isLocalServer()
                ? profile.ownListing().stream()
                        .filter(model -> model.usable()
                                && profile.modelIds().stream()
                                        .noneMatch(id -> ListedModel.find(List.of(model), id)
                                                .isPresent()))
                        .map(ListedModel::id)
                        .limit(MOST_LOCAL_MODELS)
                : usedBefore.stream().filter(id -> profile.model(id).listed().isPresent());
        Profile result = profile;
        for (String id : ids.toList()) {
            result = result.withOffered(id);
        }
        for (String id : result.modelIds()) {
            if (!id.equals(profile.defaultModel())
                    && ListedModel.find(profile.listing(), id)
                            .filter(model -> !model.ending().isEmpty())
                            .isPresent()) {
                result = result.with(id, Json.object().put(ModelTable.OFFERED, false));
            }
        }
        return result;
    }

    /** One model of each local server is asked about. The others are taken to run with its window, a setting of the server's. */
    private ModelSelection running(ModelSelection selection) {
        Routing result = selection.providers();
        for (Profile profile : selection.providers().profiles().values()) {
            String id = measuredOf(profile, selection);
            if (profile.models().lookup() != null && !id.isEmpty()) {
                Profile asked = discovery.withRunning(profile, id);
                long window = asked.model(id).contextWindow();
                result = result.with(
                        !asked.model(id).hasKnownWindow() || !profile.isLocalServer()
                                ? asked
                                : asked.withListing(asked.listing().stream()
                                        .map(model -> model.facts().has(ListedModel.WINDOW)
                                                ? model
                                                : model.withWindow(window))
                                        .toList()));
            }
        }
        return selection.with(result);
    }

    /** The model whose window a server is asked for; "" if only a route that was not chosen leads to it. */
    private static String measuredOf(Profile profile, ModelSelection selection) {
        if (selection.model().profile().name().equals(profile.name())) {
            return selection.model().id();
        }
        return selection.providers().active().contains(profile.name())
                ? profile.defaultModel()
                : selection.providers().spares().stream()
                        .filter(spare -> spare.profile().name().equals(profile.name()))
                        .map(Model::id)
                        .findFirst()
                        .orElse("");
    }
}
