package codexbridge.launch;

import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexDotEnv;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.Readiness;
import codexbridge.provider.Routing;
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
        // Codex gives its own flags the last word.
        String effort = Stream.of(arguments.effort(), request.effort(), config.profileEffort())
                .filter(level -> !level.isEmpty())
                .findFirst()
                .orElse("");
        ModelSelection selection = models.forLaunch(providers, effort, home, state);

        OptionalTools optionalTools = OptionalTools.of(config, arguments, state);
        ChildEnvironment environment = new ChildEnvironment(providers.secrets(), request.passEnv());
        notices.ofModel(selection, optionalTools);
        notices.ofPictures(selection, request.origin().given());
        notices.ofHostedSearch(arguments, selection);
        notices.ofDestinations(selection.providers(), home);
        SideModels.of(selection, config).replacements().forEach(notices::warn);
        home.keysFromProject(providers).forEach(notices::warn);
        notices.ofKeys(environment, home.environment());
        CodexDotEnv.requireDirectLoopback(config.codexHome(), home.environment());
        Codex codex = state.supportedCodex(home.environment(), environment);
        ModelChooser.remember(providers, selection.model(), state);
        return new LaunchPlan(request, codex, selection, optionalTools, environment, state, notices.warnings());
    }
}
