package codexbridge.cli;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Processes;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.ShellFiles;
import codexbridge.config.Home;
import codexbridge.files.TomlText;
import codexbridge.gateway.log.RequestLog;
import codexbridge.gateway.recovery.LearnedSettings;
import codexbridge.launch.ModelSelection;
import codexbridge.launch.OptionalTools;
import codexbridge.launch.SavedState;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.terminal.NumberFormats;
import codexbridge.turn.Usage;
import codexbridge.usage.Totals;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What {@code run} prints before Codex gets the terminal, and after. */
final class RunNotices {
    private static final Duration TIME_TO_READ = Duration.ofSeconds(3);

    private final Context context;
    private final List<String> warnings = new ArrayList<>();
    /** Those that Codex's screen has covered. */
    private List<String> covered = List.of();

    RunNotices(Context context) {
        this.context = context;
    }

    void warn(String warning) {
        warnings.add(warning);
        context.say(warning);
    }

    /** On a terminal, a window that is too small is a question. */
    void opening(ModelSelection selection, OptionalTools optionalTools, ChildEnvironment child) {
        Model model = selection.model();
        context.say(
                model.profile().scripted()
                        ? model.profile().name()
                                + " is a script with no model behind it. The tools that it calls are real."
                        : model.fullName() + effortOf(selection));
        Profile searcher = selection.providers().searcher();
        if (searcher != null) {
            context.say("web search is on, by " + searcher.name());
        }
        if (!model.hasKnownWindow()) {
            warn(("the context window of " + model.id()
                            + " is unknown, so 128,000 tokens are assumed. Set context_window in the profile. "
                            + model.profile().windowHint())
                    .strip());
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
        String tooSmall = model.windowWarning();
        if (tooSmall != null) {
            context.say(tooSmall);
            if (context.interactive() && !context.questions().confirm("Start anyway?", false)) {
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
        keys(child);
    }

    /** If Codex is about to cover the warnings, new ones stay up for a moment, and {@link #closing} repeats all. */
    void beforeCodex(CodexArguments arguments, SavedState state) throws InterruptedException {
        covered = context.interactive() && arguments.isFullScreen() ? List.copyOf(warnings) : List.of();
        if (state.hasNews(covered)) {
            context.say("starting in " + TIME_TO_READ.toSeconds() + " s. Next time these lines cause no wait.");
            Thread.sleep(TIME_TO_READ.toMillis());
        }
    }

    private static String effortOf(ModelSelection selection) {
        Model model = selection.model();
        Effort effort = selection.effort();
        if (model.isSilencedBy(effort)) {
            return ", thinking off"
                    + (model.effort("high").isOff() ? "" : " (turn it on with --effort high, or in /model)");
        }
        String asked = selection.askedEffort();
        if (effort.level() == null) {
            return effort.thinking() == null ? "" : ", which takes no such effort, so thinking is left to the provider";
        }
        boolean isNearest = Effort.LADDER.contains(asked) && !asked.equals(effort.level());
        return ", effort " + effort.level() + (isNearest ? " (the nearest to " + asked + ")" : "");
    }

    private void keys(ChildEnvironment child) {
        List<String> hidden = child.hiddenIn(context.environment());
        if (!hidden.isEmpty()) {
            context.say("hidden from Codex: " + String.join(", ", hidden) + " (--pass-env NAME keeps one)");
        }
        for (Path file : ShellFiles.leaking(Home.userHome(context.environment()), child.secrets())) {
            warn(file
                    + " holds a key, which the model's commands may see. Store it with `codex-bridge login` instead.");
        }
    }

    /** {@code flags} are those that a later launch needs. */
    List<String> closing(
            RequestLog log, List<LearnedSettings.Lesson> lessons, CodexArguments arguments, List<String> flags) {
        Totals totals = log.totals();
        if (totals.requests() == 0) {
            return covered;
        }
        Usage usage = totals.usage();
        String summary = totals.requests() + (totals.requests() == 1 ? " request, " : " requests, ")
                + NumberFormats.grouped(usage.input()) + " tokens in ("
                + NumberFormats.percent(usage.cached(), usage.input())
                + " cached), "
                + NumberFormats.grouped(usage.output()) + " out"
                + (totals.cost() == null ? "" : ", " + NumberFormats.dollars(totals.cost()));
        List<String> lines = new ArrayList<>(covered);
        lines.add(summary);
        addCounts(lines, "web: ", totals.searches());
        addCounts(lines, "mended: ", totals.mends());
        lessons.forEach(lesson -> lines.add(describe(lesson)));
        if (log.lastThread().isEmpty() || !arguments.isSaved()) {
            return lines;
        }
        List<String> resume = new ArrayList<>(List.of("codex-bridge", "run"));
        resume.addAll(flags);
        resume.addAll(List.of("--", "resume", log.lastThread().get()));
        lines.add("to resume (plain `codex resume` cannot):\n  " + Processes.commandLine(resume));
        return lines;
    }

    private static void addCounts(List<String> lines, String label, Map<String, Long> counts) {
        if (!counts.isEmpty()) {
            lines.add(counts.entrySet().stream()
                    .map(count -> count.getKey() + " " + count.getValue())
                    .collect(joining(", ", label, "")));
        }
    }

    private static String describe(LearnedSettings.Lesson lesson) {

        return "to spare " + lesson.model().profile().name() + " a refusal next time, add to its profile:\n"
                + TomlText.of(lesson.adjustments().toProfile(lesson.model()))
                        .strip()
                        .indent(2)
                        .stripTrailing();
    }
}
