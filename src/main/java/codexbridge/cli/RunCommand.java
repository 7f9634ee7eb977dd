package codexbridge.cli;

import codexbridge.config.Spelling;
import codexbridge.files.UserError;
import codexbridge.launch.ChildEnvironment;
import codexbridge.launch.Codex;
import codexbridge.launch.CodexArguments;
import codexbridge.launch.Foreground;
import codexbridge.launch.Launch;
import codexbridge.launch.SavedState;
import codexbridge.launch.Selection;
import codexbridge.provider.Effort;
import codexbridge.provider.Routing;
import codexbridge.server.Server;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        description = "Launch Codex on a provider, through a private adapter.",
        customSynopsis = "codex-bridge run [OPTIONS] [-- CODEX_ARGS...]",
        footerHeading = Common.EXAMPLES,
        footer = {
            "  codex-bridge run --provider deepseek --effort high",
            "  codex-bridge run --provider deepseek -- exec \"Fix the failing test\"",
            "  codex-bridge run --provider anthropic --provider gemini"
        })
final class RunCommand implements Callable<Integer> {
    private final Context context;

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(
            names = "--effort",
            paramLabel = "LEVEL",
            description = "How hard to think: none, minimal, low, medium, high, xhigh or max.")
    String effort = "";

    @Option(
            names = "--pass-env",
            paramLabel = "NAME",
            description = "Let Codex and its commands see this variable, though it holds a key.")
    List<String> passEnv = new ArrayList<>();

    @Mixin
    LogOptions logOptions = new LogOptions();

    @Mixin
    Common common = new Common();

    @Parameters(paramLabel = "CODEX_ARGS", description = "Passed to Codex unchanged.")
    List<String> codexArguments = new ArrayList<>();

    RunCommand(Context context) {
        this.context = context;
    }

    @Override
    public Integer call() throws InterruptedException {
        if (!effort.isEmpty() && !effort.equals(Effort.DEFAULT) && !Effort.LADDER.contains(effort)) {
            throw new UserError(Spelling.mustBeOneOf("--effort", effort, Effort.LADDER));
        }
        CodexArguments arguments = new CodexArguments(codexArguments);
        providerOptions.checkModel(context, arguments.model(), context.interactive());
        Routing providers = providerOptions.load(context.home(), false).choosing(arguments.model());
        ChildEnvironment environment = new ChildEnvironment(Map.of(), providers.secrets(), passEnv);
        if (arguments.isStandalone()) {
            return new Foreground()
                    .run(Launch.standalone(Codex.find(context.environment()), arguments, environment), false);
        }
        providers.requireUsable();
        Codex codex = Codex.find(context.environment());
        SavedState state = new SavedState(context.home().folder(), context::say);
        codex.requireSupported(state, environment);
        Path codexHome = Codex.home(context.environment());
        Launch.sweep(codexHome, state);

        AdapterFactory factory = new AdapterFactory(context);
        ModelChooser chooser = new ModelChooser(factory.discovery());
        Selection selection = chooser.forLaunch(AdapterFactory.withDemo(providers), effort, state);
        String token = Launch.newToken();
        Server server = factory.start(
                selection.providers(),
                chooser.factsFor(selection),
                logOptions.open(null, common.verbose),
                Address.PRIVATE,
                List.of(token));
        RunNotices.opening(selection).forEach(context::say);
        RunNotices.keys(environment, context.environment()).forEach(context::say);

        Foreground foreground = new Foreground();
        int status;
        try (Launch launch = new Launch(codexHome, selection, arguments, environment, server.baseUrl(), state)) {
            server.steer(launch::steer, selection.name());
            RunNotices.trimmed(selection, launch.trimming()).forEach(context::say);
            ProcessBuilder command = launch.command(codex, token);
            factory.prepareFirstTurn(server, selection.providers());
            status = foreground.run(command, !arguments.isExec());
            if (Foreground.isSignalled(status)) {
                launch.endLeftovers();
            }
        }
        server.stop();
        RunNotices.closing(server.totals(), server.lessons(), arguments, flags()).stream()
                .map(providers.secrets()::mask)
                .forEach(context::say);
        return status;
    }

    /** The flags that a later launch needs to reach the same model. */
    private List<String> flags() {
        List<String> flags = new ArrayList<>();
        BiConsumer<String, String> add =
                (flag, value) -> flags.addAll(value.isEmpty() ? List.of() : List.of(flag, value));
        providerOptions.names.forEach(name -> add.accept("--provider", name));
        add.accept("--model", providerOptions.model);
        add.accept("--base-url", providerOptions.baseUrl);
        add.accept("--api-key-env", providerOptions.keyVariable);
        add.accept("--effort", effort);
        passEnv.forEach(name -> add.accept("--pass-env", name));
        flags.addAll(providerOptions.noStream ? List.of("--no-upstream-stream") : List.of());
        return flags;
    }
}
