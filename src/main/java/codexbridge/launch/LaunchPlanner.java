package codexbridge.launch;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.CodexDotEnv;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Readiness;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.ModelTable;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.terminal.NumberFormats;
import codexbridge.usage.Budget;
import com.google.common.base.Suppliers;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns a request into a plan, or a {@link UserError}. It may ask the providers and the user, but starts nothing. */
record LaunchPlanner(ModelChooser models, LaunchNotices notices) {
    LaunchPlan plan(LaunchRequest request) {
        Home home = request.home();
        UserConfig config = request.config();
        Routing providers = Readiness.require(request.providers(), home.profiles());
        Codex.requireInstalled(home.environment());
        home.warnings().forEach(notices::warn);
        CodexArguments arguments = request.arguments();
        notices.ofConversation(request);

        SavedState state = new SavedState(home.folder(), notices::warn);
        // A launch that was killed may have left a choice of model.
        TemporaryProfile.sweep(config.codexHome(), state);
        String effort = effortOf(request);
        ChildEnvironment environment = new ChildEnvironment(providers.secrets(), request.passEnv());
        Supplier<Codex> codex = Suppliers.memoize(() -> state.supportedCodex(home.environment(), environment));
        CodexModels natives = CodexModels.of(providers, codex, environment, home.folder(), notices::warn);
        ModelSelection selection = withWindowOf(
                config, models.forLaunch(natives.addTo(providers, config, home), natives, effort, home, state));
        if (selection.isNative() && selection.askedEffort().isEmpty()) {
            Effort.check(
                    CodexConfig.EFFORT + " in Codex's config.toml",
                    config.get(CodexConfig.EFFORT).asText());
        }
        Budget budget = budgetOf(request, selection);

        OptionalTools optionalTools = OptionalTools.of(config, arguments, state);
        notices.ofModel(selection, optionalTools);
        notices.ofSpending(selection.providers(), budget);
        notices.ofPictures(selection, request.origin().given());
        notices.ofHostedSearch(arguments, selection);
        notices.ofDestinations(selection.providers(), home);
        SideModels.of(selection, config).replacements().forEach(notices::warn);
        home.keysFromProject(providers).forEach(notices::warn);
        notices.ofKeys(environment, home.environment());
        CodexDotEnv.requireDirectLoopback(config.codexHome(), home.environment());
        ModelChooser.remember(providers, selection.model(), state);
        return new LaunchPlan(
                request, codex.get(), selection, optionalTools, environment, state, budget, notices.warnings());
    }

    /** "" if none is named. Codex gives its own flags the last word. */
    private static String effortOf(LaunchRequest request) {
        String ofCodex = request.arguments().effort();
        Effort.check("-c " + CodexConfig.EFFORT, ofCodex);
        if (!ofCodex.isEmpty() || !request.effort().isEmpty()) {
            return ofCodex.isEmpty() ? request.effort() : ofCodex;
        }
        UserConfig config = request.config();
        Effort.check(CodexConfig.EFFORT + " in your Codex profile " + config.profileName(), config.profileEffort());
        return config.profileEffort();
    }

    /** The window in the user's Codex config is a better guess than ours, for a model whose own is not known. */
    private ModelSelection withWindowOf(UserConfig config, ModelSelection selection) {
        long window = config.get("model_context_window").asLong();
        Routing providers = selection.providers();
        for (Model model : Stream.concat(selection.offered(), providers.spares().stream())
                .filter(each -> window > 0 && !each.hasKnownWindow())
                .toList()) {
            Profile profile =
                    requireNonNull(providers.profiles().get(model.profile().name()));
            providers = providers.with(profile.with(
                    model.id(),
                    Json.object()
                            .put(ListedModel.WINDOW, window)
                            .put(ModelTable.OFFERED, profile.declares(model.id()))));
        }
        if (window > 0 && !selection.model().hasKnownWindow()) {
            notices.say("the context window of " + selection.model().id() + " is taken from Codex's config: "
                    + NumberFormats.grouped(window) + " tokens");
        }
        return selection.with(providers);
    }

    /** Every model that the launch turns to by itself must have a price. */
    private static Budget budgetOf(LaunchRequest request, ModelSelection selection) {
        ProviderFlags flags = request.origin().given();
        Budget budget = new Budget(
                flags.spending().dollars(request.home()),
                conversation -> Processes.commandLine(Lists.concat(
                        request.commandWith(flags.withModel("").asArguments()),
                        List.of("--", "resume", conversation))));
        Routing providers = selection.providers();
        Stream.concat(providers.withFallback(selection.name()).stream(), Stream.ofNullable(providers.describer()))
                .filter(model ->
                        budget.isSet() && !model.isFree() && model.settings().price() == null)
                .findFirst()
                .ifPresent(model -> {
                    throw new UserError(Budget.withoutPrice(model.profile().name(), model.id()));
                });
        return budget;
    }
}
