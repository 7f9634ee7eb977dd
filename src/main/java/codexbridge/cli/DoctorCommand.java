package codexbridge.cli;

import codexbridge.adapter.AdapterFactory;
import codexbridge.base.UserError;
import codexbridge.config.SearchLoader;
import codexbridge.doctor.Check;
import codexbridge.doctor.Doctor;
import codexbridge.doctor.Report;
import codexbridge.json.Json;
import codexbridge.provider.Routing;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderSetup;
import codexbridge.terminal.ProgressLines;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        customSynopsis = "codex-bridge doctor [NAME[/MODEL]] [OPTIONS]",
        description = "Test whether a provider can drive Codex, and if not, why.",
        footer = {
            "  codex-bridge doctor deepseek",
            "  codex-bridge doctor custom --fix",
            "  codex-bridge doctor demo --only tool-call,codex --json"
        })
final class DoctorCommand extends BaseCommand implements Callable<Integer> {

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(
            names = "--only",
            paramLabel = "ID",
            split = ",",
            completionCandidates = CheckIds.class,
            description = "After the set-up, run only these: ${COMPLETION-CANDIDATES}.")
    List<String> only = new ArrayList<>();

    @Mixin
    HelperOptions helpers = new HelperOptions();

    @Option(names = "--fix", description = "Try remedies for what fails, and save those that work in your profile.")
    boolean fix;

    @Option(names = "--json", description = "Print the report as JSON, with progress on stderr.")
    boolean json;

    static final class CheckIds implements Iterable<String> {
        @Override
        public Iterator<String> iterator() {
            return Check.ids().iterator();
        }
    }

    DoctorCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Set<Check> checks =
                (only.isEmpty() ? Check.ids() : only).stream().map(Check::byId).collect(Collectors.toSet());
        helpers.search =
                helpers.search.isEmpty() && only.contains(Check.SEARCH.id()) ? SearchLoader.OWN : helpers.search;
        if (namesNoProvider()) {
            throw new ProviderSetup(context.home()).noneNamed();
        }
        ProgressLines progress = json
                ? new ProgressLines(context.err(), false, false)
                : new ProgressLines(context.out(), context.interactive(), context.hasColour());
        Report report = new Doctor(
                        Doctor.Adapters.of(context.home()), context.home().networkEnvironment(), progress)
                .examine(this::providers, checks, fix ? context.home().profiles() : null);
        context.home().warnings().forEach(context::say);
        context.out().println(json ? Json.text(report.json(Main.VERSION)) : "\n" + report.summary());
        return report.failed() ? 1 : 0;
    }

    private Routing providers() {
        Routing providers =
                new ProviderSetup(context.home()).withHelpers(providerOptions.flags(context, helpers), false);
        if (providers.describer() == null && only.contains(Check.VISION.id())) {
            throw new UserError("there is no describer to check. Name one with --vision NAME/MODEL.");
        }
        return AdapterFactory.withDemo(providers);
    }

    /** That is a mistake in the command, whereas a broken config.toml is a finding. */
    private boolean namesNoProvider() {
        try {
            return new ProviderSetup(context.home()).namesNothing(providerOptions.flags(context, helpers))
                    && providerOptions.model.isEmpty();
        } catch (UserError brokenConfig) {
            return false;
        }
    }
}
