package codexbridge.cli;

import codexbridge.base.Printable;
import codexbridge.base.UserPaths;
import codexbridge.json.Json;
import codexbridge.provider.Secrets;
import codexbridge.setup.Context;
import codexbridge.setup.StatusReport;
import codexbridge.terminal.NumberFormats;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "status",
        description = "Show the defaults, routes, tied folders, keys and Codex in use.",
        footer = {"  codex-bridge status", "  codex-bridge status --json"})
final class StatusCommand extends BaseCommand implements Callable<Integer> {

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    StatusCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        StatusReport report = StatusReport.of(context, Main.VERSION);
        if (json) {
            context.out().println(Json.text(report.json()));
        } else {
            print(report.json(), report.effort());
            Json.strings(report.json().path("problems")).forEach(context::say);
        }
        return 0;
    }

    private void print(JsonNode status, String effort) {
        JsonNode standard = status.path("default");
        line("provider", List.of(standard.path("provider").asText("none; choose one with `codex-bridge use NAME`")));
        if (standard.isObject()) {
            line("model", List.of(standard.path("model").asText("the server's")));
            line("effort", List.of(effort));
            line("also", Json.strings(standard.path("more_providers")));
        }
        line("fallback", Json.strings(status.path("fallback")));
        line(
                "budget",
                status.path("budget").isNull()
                        ? List.of()
                        : List.of(NumberFormats.dollars(status.path("budget").asDouble()) + " a launch"));
        line("vision", List.of(status.path("vision").asText("off")));
        line(
                "routes",
                status.path("routes")
                        .valueStream()
                        .map(StatusCommand::describeRoute)
                        .toList());
        line(
                "folders",
                status.path("tied_folders")
                        .valueStream()
                        .map(StatusCommand::describeTie)
                        .toList());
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

    private static String describeRoute(JsonNode route) {
        return Json.string(route, "name") + " -> " + String.join(", ", Json.strings(route.path("targets")))
                + (route.path("applies").asBoolean() ? "" : " (not used here)");
    }

    private static String describeTie(JsonNode tie) {
        return Json.string(tie, "path") + ": " + (tie.path("only").asBoolean() ? "only " : "")
                + String.join(", ", Json.strings(tie.path("providers")))
                + (tie.path("here").asBoolean() ? " (here)" : "");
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
