package codexbridge.cli;

import codexbridge.adapter.AdapterFactory;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.Foreground;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.launch.LaunchRequest;
import codexbridge.launch.Launcher;
import codexbridge.provider.Routing;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        description = "Launch Codex on a provider, through a private adapter.",
        customSynopsis = "codex-bridge [run] [NAME[/MODEL]] [OPTIONS] [CODEX_ARGS...]",
        footer = {
            "  codex-bridge deepseek --effort high",
            "  codex-bridge deepseek exec --json \"Fix the failing test\"",
            "  codex-bridge run --provider anthropic --provider gemini"
        })
final class RunCommand extends BaseCommand implements Callable<Integer> {

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(
            names = "--effort",
            paramLabel = "LEVEL",
            description = "How hard to think: none, minimal, low, medium, high, xhigh or max.")
    String effort = "";

    @Option(
            names = "--continue",
            description = "Take up the newest conversation in this folder, whichever provider had it.")
    boolean continues;

    @Option(
            names = "--pass-env",
            paramLabel = "NAME",
            description = "Let Codex and its commands see this variable, though it holds a key.")
    List<String> passEnv = new ArrayList<>();

    @Mixin
    SearchOption search = new SearchOption();

    @Mixin
    VisionOption vision = new VisionOption();

    @Mixin
    LogOptions logOptions = new LogOptions();

    @Parameters(
            paramLabel = "CODEX_ARGS",
            description = "Whatever is not ours goes to Codex, and so does all after --.")
    List<String> codexArguments = new ArrayList<>();

    RunCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() throws InterruptedException {
        ProviderOptions.checkEffort(effort);
        CodexArguments arguments = new CodexArguments(codexArguments);
        if (arguments.isStandalone()) {
            ChildEnvironment environment = new ChildEnvironment(
                    providerOptions.load(context.home(), false).secrets(), passEnv);
            ProcessBuilder codex =
                    Codex.find(context.environment(), environment).process(List.of(), arguments, environment);
            return new Foreground().run(codex, false, process -> {});
        }
        return new Launcher(context.console(), Foreground::new)
                .run(() -> request(arguments))
                .status();
    }

    /** From the flags, and on a terminal from the answers to what they leave open. */
    private LaunchRequest request(CodexArguments arguments) {
        UserConfig config = new UserConfig(Codex.home(context.environment()), arguments.profile());
        providerOptions.checkModel(context, arguments.model(), context.interactive());
        if (context.interactive()) {
            // Nobody should be asked for a key only to hear that Codex is missing.
            Codex.requireInstalled(context.environment());
        }
        Home home = context.interactive() ? new FirstRun(context, providerOptions).complete() : context.home();
        Routing named = providerOptions.load(home, false).choosing(arguments.model());
        if (arguments.asksForSearch()) {
            search.takeCodexFlag(named, home);
        }
        Routing providers = AdapterFactory.withDemo(vision.usable(search.usable(named, home), home));
        boolean searchIsOurs = providers.searcher() != null || !search.service.isEmpty();
        return new LaunchRequest(
                home,
                providers,
                config,
                searchIsOurs ? arguments.withoutSearch() : arguments,
                effort,
                continues,
                passEnv,
                logOptions.settings(context.environment(), common.verbose, null),
                flags(arguments));
    }

    /** The flags that a later launch needs to reach the same model. */
    private List<String> flags(CodexArguments arguments) {
        List<String> flags = new ArrayList<>(providerOptions.flags());
        flags.addAll(ProviderOptions.flag("--effort", effort));
        flags.addAll(ProviderOptions.flag("--profile", arguments.profile()));
        flags.addAll(search.flags());
        flags.addAll(vision.flags());
        passEnv.forEach(name -> flags.addAll(ProviderOptions.flag("--pass-env", name)));

        return flags;
    }
}
