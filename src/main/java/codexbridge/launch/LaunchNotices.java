package codexbridge.launch;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.ShellFiles;
import codexbridge.files.TomlText;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.recovery.LearnedSettings;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.server.Server;
import codexbridge.terminal.Console;
import codexbridge.terminal.NumberFormats;
import codexbridge.turn.Usage;
import codexbridge.usage.Totals;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        if (model.traits().cachesForAnHour() && !model.isCachedForAnHour()) {
            warn("cache_ttl does nothing for " + model.id() + ", as only the anthropic wire has that choice.");
        }
        List<ListedModel> listing = model.profile().listing();
        if (!listing.isEmpty()
                && model.listed().isEmpty()
                && !model.profile().isLocalServer()
                && !model.profile().models().declared().contains(model.id())) {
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
    void ofPictures(ModelSelection selection, List<String> flags) {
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
                && flags.stream().noneMatch(flag -> flag.startsWith("--vision"))) {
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

    /** Sums the launch up, and says how to go on with its conversation. */
    void closing(LaunchPlan plan, Server adapter) {
        Stream.concat(covered.stream(), summary(plan, adapter).stream())
                .map(plan.request().providers().secrets()::mask)
                .forEach(this::say);
    }

    private List<String> summary(LaunchPlan plan, Server adapter) {
        Totals totals = adapter.totals();
        Optional<String> thread = adapter.log().lastThread();
        if (totals.requests() == 0) {
            return List.of();
        }
        List<String> lines = new ArrayList<>(List.of(describe(totals)));
        Model describer = plan.selection().providers().describer();
        Totals forPictures = adapter.log().totalsForPictures();
        if (describer != null && forPictures.requests() > 0) {
            lines.add("of that, for pictures on " + describer.fullName() + ": " + describe(forPictures));
        }
        if (totals.paidAgain().isWorthAWord()) {
            lines.add(totals.paidAgain().describe());
            adapter.hourSavings().forEach(saving -> lines.add(describe(saving)));
        }
        addCounts(lines, "web: ", totals.searches());
        addCounts(lines, "mended: ", totals.mends());
        adapter.lessons().forEach(lesson -> lines.add(describe(lesson)));
        if (thread.isEmpty() || !plan.arguments().isSaved()) {
            return lines;
        }
        List<String> launch =
                Lists.concat(List.of("codex-bridge", "run"), plan.request().flags());
        if (plan.arguments().folder().toString().isEmpty()) {
            lines.add("to go on with the newest conversation in this folder:\n"
                    + console.command(launch, List.of("--continue")));
        }
        lines.add("to resume (plain `codex resume` cannot):\n"
                + console.command(launch, List.of("--", "resume", thread.get())));
        return lines;
    }

    private static void addCounts(List<String> lines, String label, Map<String, Long> counts) {
        if (!counts.isEmpty()) {
            lines.add(counts.entrySet().stream()
                    .map(count -> count.getKey() + " " + count.getValue())
                    .collect(joining(", ", label, "")));
        }
    }

    private static String describe(Totals totals) {
        Usage usage = totals.usage();
        return totals.requests() + (totals.requests() == 1 ? " request, " : " requests, ")
                + NumberFormats.grouped(usage.input()) + " tokens in ("
                + NumberFormats.percent(usage.cached(), usage.input()) + " cached), "
                + NumberFormats.grouped(usage.output()) + " out"
                + (totals.cost() == null
                        ? ""
                        : ", " + NumberFormats.dollars(totals.cost())
                                + (totals.unpriced() > 0 ? " and more that has no price" : ""));
    }

    private static String describe(PromptCaches.HourSaving saving) {
        Model model = saving.model();
        return "a cache that lasts an hour would have "
                + (model.traits().price() == null ? "been cheaper" : "saved " + NumberFormats.dollars(saving.amount()))
                + ". For that, add to the profile of " + model.profile().name() + ":\n"
                + indented(
                        Adjustments.setting("cache_ttl", TextNode.valueOf("1h")).toProfile(model));
    }

    private static String indented(ObjectNode settings) {
        return TomlText.of(settings).strip().indent(2).stripTrailing();
    }

    private static String describe(LearnedSettings.Lesson lesson) {

        return "to spare " + lesson.model().profile().name() + " a refusal next time, add to its profile:\n"
                + indented(lesson.adjustments().toProfile(lesson.model()));
    }
}
