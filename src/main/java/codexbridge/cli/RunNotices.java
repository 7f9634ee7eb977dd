package codexbridge.cli;

import static java.util.stream.Collectors.joining;

import codexbridge.config.Home;
import codexbridge.files.TomlText;
import codexbridge.gateway.Lessons;
import codexbridge.gateway.Totals;
import codexbridge.launch.ChildEnvironment;
import codexbridge.launch.CodexArguments;
import codexbridge.launch.Launch;
import codexbridge.launch.Selection;
import codexbridge.launch.ShellFiles;
import codexbridge.launch.Trimming;
import codexbridge.provider.Effort;
import codexbridge.provider.Lines;
import codexbridge.provider.Model;
import codexbridge.turn.Usage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What {@code run} prints before Codex gets the terminal, and after. */
final class RunNotices {
    private RunNotices() {}

    static List<String> opening(Selection selection) {
        Model model = selection.model();
        Effort effort = selection.effort();
        List<String> lines = new ArrayList<>();
        if (model.profile().scripted()) {
            lines.add(
                    model.profile().name() + " is a script with no model behind it. The tools that it calls are real.");
        } else if (effort.isOff()) {
            boolean canThink = !model.effort("high").isOff();
            lines.add(model.fullName() + ", thinking off"
                    + (canThink ? " (turn it on with --effort high, or in /model)" : ""));
        } else {
            lines.add(model.fullName() + (effort.level() == null ? "" : ", effort " + effort.level()));
        }
        if (!model.hasKnownWindow()) {
            lines.add(("the context window of " + model.id()
                            + " is unknown, so 128,000 tokens are assumed. Set context_window in the profile. "
                            + model.profile().windowHint())
                    .strip());
        }
        Optional.ofNullable(model.windowWarning()).ifPresent(lines::add);
        return lines;
    }

    static List<String> trimmed(Selection selection, Trimming trimming) {
        List<String> gone = trimming.settingsFor(selection.model());
        return gone.isEmpty()
                ? List.of()
                : List.of("the window of " + selection.model().id() + " is under 64,000 tokens, so Codex's "
                        + gone.stream().map(Trimming::toolsOf).collect(joining(" and "))
                        + " tools are left out, and it compacts early to keep room for answers. To keep "
                        + "the tools, set "
                        + gone.stream().map(setting -> setting + " = true").collect(joining(" and "))
                        + " in Codex's config.toml.");
    }

    static List<String> keys(ChildEnvironment child, Map<String, String> environment) {
        List<String> lines = new ArrayList<>();
        List<String> hidden = child.hiddenIn(environment);
        if (!hidden.isEmpty()) {
            lines.add("hidden from Codex: " + String.join(", ", hidden) + " (--pass-env NAME keeps one)");
        }
        for (Path file : ShellFiles.leaking(Home.userHome(environment), child.secrets())) {
            lines.add(file + " holds a key, which the model's commands may see. Move it to codex-bridge's .env.");
        }
        return lines;
    }

    /** {@code flags} are those that a later launch needs. */
    static List<String> closing(
            Totals totals, List<Lessons.Lesson> lessons, CodexArguments arguments, List<String> flags) {
        if (totals.requests() == 0) {
            return List.of();
        }
        Usage usage = totals.usage();
        String summary = totals.requests() + (totals.requests() == 1 ? " request, " : " requests, ")
                + grouped(usage.input()) + " tokens in ("
                + (usage.input() == 0 ? 0 : 100 * usage.cached() / usage.input()) + "% cached), "
                + grouped(usage.output()) + " out"
                + (totals.cost() == null
                        ? ""
                        : String.format(Locale.ROOT, totals.cost() < 1 ? ", $%.4f" : ", $%.2f", totals.cost()));
        List<String> lines = new ArrayList<>(List.of(summary));
        if (!totals.mends().isEmpty()) {
            lines.add(totals.mends().entrySet().stream()
                    .map(mend -> mend.getKey() + " " + mend.getValue())
                    .collect(joining(", ", "mended: ", "")));
        }
        lessons.forEach(lesson -> lines.add(describe(lesson)));
        if (totals.thread().isEmpty() || !arguments.isSaved()) {
            return lines;
        }
        List<String> resume = new ArrayList<>(List.of("codex-bridge", "run"));
        resume.addAll(flags);
        resume.addAll(List.of("--", "resume", totals.thread()));
        lines.add("to resume (plain `codex resume` cannot):\n  " + Launch.commandLine(resume));
        return lines;
    }

    private static String describe(Lessons.Lesson lesson) {

        return "to spare " + lesson.model().profile().name() + " a refusal next time, add to its profile:\n"
                + TomlText.of(Lines.inProfile(lesson.model(), lesson.lines()))
                        .strip()
                        .indent(2)
                        .stripTrailing();
    }

    /** A number format would load locale data just to exit. */
    private static String grouped(long number) {
        return Long.toString(number).replaceAll("\\B(?=(\\d{3})+$)", ",");
    }
}
