package codexbridge.launch;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.SavedSession;
import codexbridge.codex.ShellFiles;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.terminal.Console;
import codexbridge.terminal.NumberFormats;
import codexbridge.usage.Budget;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a launch prints before Codex gets the terminal, and after. */
final class LaunchNotices {
    private static final Duration TIME_TO_READ = Duration.ofSeconds(3);

    private final Console console;
    private final List<String> warnings = new ArrayList<>();
    /** Those that Codex's screen has covered. */
    private List<String> covered = List.of();

    LaunchNotices(Console console) {
        this.console = console;
    }

    List<String> warnings() {
        return List.copyOf(warnings);
    }

    void say(String line) {
        console.say(line);
    }

    void warn(String warning) {
        warnings.add(warning);
        say(warning);
    }

    /** Says which conversation goes on, and what a fork of it lacks. */
    void ofConversation(LaunchRequest request) {
        request.origin().notices().forEach(this::say);
        SavedSession resumed = request.origin().resumed();
        if (resumed != null
                && !resumed.isOurs()
                && resumed.hidesEarlierWork(request.config().codexHome())) {
            Routing providers = request.providers();
            boolean mayRead = providers.resolve(providers.defaultName()).stream()
                    .anyMatch(model -> model.profile().protocol().isRelayed());
            warn(
                    "OpenAI has compacted that conversation into a form that only it can read. "
                            + (mayRead ? "On any other provider the" : "The")
                            + " model gets your earlier messages, but none of the answers and tool work before that point, so tell it what was done.");
        }
    }

    /** Codex's own flag asks for OpenAI's hosted tool, which no other provider has. */
    void ofHostedSearch(CodexArguments arguments, ModelSelection selection) {
        if (arguments.has("--search")
                && selection.providers().searcher() == null
                && !selection.model().getsCodexsOwnRequests()) {
            warn("--search after -- is Codex's own, and does nothing here. Put it before --.");
        }
    }

    /** Names every provider that the launch can reach. */
    void ofDestinations(Routing providers, Home home) {
        say(providers
                .all()
                .map(profile -> profile.name() + (profile.host().isEmpty() ? "" : " (" + profile.host() + ")"))
                .distinct()
                .collect(joining(
                        ", ",
                        "work goes only to ",
                        home.tie()
                                .map(tie -> "; this folder is tied to " + String.join(" and ", tie.providers()))
                                .orElse(""))));
    }

    void ofSpending(Routing providers, Budget budget) {
        if (!providers.fallback().isEmpty()) {
            say(providers.spares().stream()
                    .map(Model::fullName)
                    .collect(joining(", and then ", "if that is spent or fails, the fallback is ", "")));
        }
        if (budget.isSet()) {
            say("the budget is " + NumberFormats.dollars(budget.limit()));
        }
    }

    /** On a terminal, a window that is too small is a question. */
    void ofModel(ModelSelection selection, OptionalTools optionalTools) {
        Model model = selection.model();
        say(
                model.profile().scripted()
                        ? model.profile().name()
                                + " is a script with no model behind it. The tools that it calls are real."
                        : model.fullName() + effortOf(selection));
        Profile searcher = selection.providers().searcher();
        if (searcher != null) {
            say("web search is on, by " + searcher.name());
        }
        if (!model.hasKnownWindow()) {
            warn(("the context window of " + model.id()
                            + " is unknown, so 128,000 tokens are assumed. Set context_window in the profile. "
                            + model.profile().windowHint())
                    .strip());
        }
        if (model.settings().caching().lastsAnHour() && !model.isCachedForAnHour()) {
            warn("cache_ttl does nothing for " + model.id() + ", as only Claude has that choice.");
        }
        List<ListedModel> listing = model.profile().listing();
        if (!listing.isEmpty()
                && model.listed().isEmpty()
                && !model.profile().isLocalServer()
                && !model.profile().models().table().declared().contains(model.id())) {
            warn(model.id() + " is not on the list of " + model.profile().name() + "."
                    + Spelling.suggest(
                            model.id(), listing.stream().map(ListedModel::id).toList()) + " `codex-bridge models "
                    + model.profile().name() + "` shows it.");
        }
        model.listed()
                .map(ListedModel::ending)
                .filter(ending -> !ending.isEmpty())
                .ifPresent(ending -> warn(model.id() + " " + ending + ". `codex-bridge models "
                        + model.profile().name() + "` shows the others."));
        String tooSmall = model.windowWarning();
        if (tooSmall != null) {
            say(tooSmall);
            if (console.interactive() && !console.questions().confirm("Start anyway?", false)) {
                throw new UserError("nothing was started.");
            }
        }
        List<String> gone = optionalTools.settingsFor(model);
        if (!gone.isEmpty()) {
            warn("the window of " + model.id() + " is under 64,000 tokens, so Codex's "
                    + gone.stream().map(OptionalTools::toolsOf).collect(joining(" and "))
                    + " tools are left out, and it compacts early to keep room for answers. To keep the tools, set "
                    + gone.stream().map(setting -> setting + " = true").collect(joining(" and "))
                    + " in Codex's config.toml.");
        }
    }

    /** Says where pictures go, or how to have them described unless {@code flags} show that the user knows. */
    void ofPictures(ModelSelection selection, ProviderFlags flags) {
        Model model = selection.model();
        Model describer = selection.providers().describer();
        if (describer != null) {
            say(describer.fullName() + " describes pictures for a model that cannot see");
            if (!describer.hasKnownVision()) {
                warn("it is not known whether " + describer.fullName()
                        + " can see. The vision check of `codex-bridge doctor` tells.");
            }
        } else if (!model.mayHaveVision()
                && !model.profile().scripted()
                && flags.vision().isEmpty()) {
            say("the model is text only; --vision NAME/MODEL has pictures described");
        }
    }

    /** If Codex is about to cover the warnings, new ones stay up for a moment, and {@link #closing} repeats all. */
    void beforeCodex(LaunchPlan plan) throws InterruptedException {
        covered = console.interactive() && plan.arguments().isFullScreen() ? plan.warnings() : List.of();
        if (plan.state().hasNews(covered)) {
            say("starting in " + TIME_TO_READ.toSeconds() + " s. Next time these lines cause no wait.");
            Thread.sleep(TIME_TO_READ.toMillis());
        }
    }

    private static String effortOf(ModelSelection selection) {
        Model model = selection.model();
        Effort effort = selection.effort();
        boolean mayThink = model.isSilencedBy(effort) && !model.effort("high").isOff();
        return effort.level() == null && effort.thinking() == null
                ? ""
                : ", " + selection.describeEffort()
                        + (mayThink ? " (turn it on with --effort high, or in /model)" : "");
    }

    void ofKeys(ChildEnvironment child, Map<String, String> environment) {
        List<String> hidden = child.hiddenIn(environment);
        if (!hidden.isEmpty()) {
            say("hidden from Codex: " + String.join(", ", hidden) + " (--pass-env NAME keeps one)");
        }
        for (Path file : ShellFiles.leaking(UserPaths.home(environment), child.secrets())) {
            warn(file
                    + " holds a key, which the model's commands may see. Store it with `codex-bridge login` instead.");
        }
    }

    void closing(ClosingSummary summary) {
        Stream.concat(covered.stream(), summary.lines().stream())
                .map(summary.plan().request().providers().secrets()::mask)
                .forEach(this::say);
    }
}
