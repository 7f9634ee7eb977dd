package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import codexbridge.setup.Context;
import codexbridge.terminal.NumberFormats;
import codexbridge.terminal.TextTable;
import codexbridge.usage.DayUsage;
import codexbridge.usage.Totals;
import codexbridge.usage.UsageFile;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "usage",
        description = "Show tokens, cost and mends by day and model.",
        footer = {"  codex-bridge usage", "  codex-bridge usage --since 7 --json"})
final class UsageCommand extends BaseCommand implements Callable<Integer> {
    private static final int BAR_WIDTH = 8;
    /** From one eighth of a cell to a whole one. */
    private static final String EIGHTHS = "▏▎▍▌▋▊▉█";

    @Option(
            names = "--since",
            paramLabel = "DAYS",
            description = "How many days to show, today among them; 30 by default.")
    String since = "30";

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    UsageCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        if (!since.matches("0*[1-9]\\d{0,4}d?")) {
            throw new UserError("--since takes a number of days from 1 to 99999, as in --since 7.");
        }
        String first = LocalDate.now(ZoneId.systemDefault())
                .minusDays(Long.parseLong(since.replace("d", "")) - 1)
                .toString();
        UsageFile file = new UsageFile(context.home().folder());
        UsageFile.Contents contents = file.read();
        List<DayUsage> days = contents.days().stream()
                .filter(day -> day.day().compareTo(first) >= 0)
                .toList();
        DayUsage total =
                new DayUsage("total", "", days.stream().map(DayUsage::totals).reduce(Totals.NONE, Totals::plus));
        if (json) {
            ObjectNode report = Json.object().put("since", first);
            report.putArray("days").addAll(days.stream().map(DayUsage::json).toList());
            context.out().println(Json.text(report.set("total", total.json().without(List.of("day", "model")))));
        } else if (days.isEmpty()) {
            context.out().println("Nothing has been used since " + first + ".");
        } else {
            print(days, total);
        }
        if (contents.skipped() > 0) {
            context.say("lines of " + file.path() + " that are torn, or from a newer version, are not counted: "
                    + contents.skipped());
        }
        if (!context.home().settings().keepsUsage()) {
            context.say("nothing is being recorded, as config.toml has usage = false.");
        }
        return 0;
    }

    private void print(List<DayUsage> days, DayUsage total) {
        long most = days.stream().mapToLong(day -> day.totals().tokens()).max().orElseThrow();
        TextTable table = new TextTable("DAY", "MODEL", "IN", "CACHED", "OUT", "COST", "MENDS", "")
                .cutting(1)
                .rightAligning(2, 3, 4, 5, 6);
        days.forEach(day -> add(table, day, bar(day.totals().tokens(), most)));
        add(table, total, "");
        table.print(context.out(), context.interactive());
        if (total.totals().cost() != null && total.totals().unpriced() > 0) {
            context.out().println("+ and requests to models with no known price");
        }
        if (total.totals().unreported() > 0) {
            context.out()
                    .println("+ and requests whose tokens are unreported: "
                            + total.totals().unreported());
        }
        Map<String, Totals> byModel = new TreeMap<>();
        days.forEach(day -> byModel.merge(day.model(), day.totals(), Totals::plus));
        printMends(byModel);
        byModel.forEach((model, used) -> {
            if (used.cacheMisses().isWorthAWord()) {
                context.say("on " + model + ", " + used.cacheMisses().describe());
            }
        });
    }

    /** Shows which model needs what.  */
    private void printMends(Map<String, Totals> byModel) {
        TextTable table =
                new TextTable("MODEL", "MEND OR HINT", "TIMES").cutting(0).rightAligning(2);
        byModel.forEach(
                (model, used) -> used.mends().forEach((name, times) -> table.add(model, name, times.toString())));
        if (byModel.values().stream().anyMatch(used -> !used.mends().isEmpty())) {
            context.out().println();
            table.print(context.out(), context.interactive());
        }
    }

    private static void add(TextTable table, DayUsage day, String bar) {
        Totals used = day.totals();
        Double cost = used.cost();
        table.add(
                day.day(),
                day.model(),
                NumberFormats.rounded(used.usage().input()),
                NumberFormats.percent(used.usage().cached(), used.usage().input()),
                NumberFormats.rounded(used.usage().output()),
                cost == null ? "-" : NumberFormats.dollars(cost) + (used.unpriced() + used.unreported() > 0 ? "+" : ""),
                Long.toString(used.mends().values().stream()
                        .mapToLong(Long::longValue)
                        .sum()),
                bar);
    }

    private static String bar(long tokens, long most) {
        int eighths = (int) Math.ceil(8.0 * BAR_WIDTH * tokens / Math.max(1, most));
        return EIGHTHS.substring(7).repeat(eighths / 8)
                + (eighths % 8 == 0 ? "" : EIGHTHS.substring(eighths % 8 - 1, eighths % 8));
    }
}
