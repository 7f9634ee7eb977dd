package codexbridge.cli;

import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.Foreground;
import codexbridge.codex.UserConfig;
import codexbridge.config.Home;
import codexbridge.config.Readiness;
import codexbridge.config.RoutingLoader;
import codexbridge.config.SearchLoader;
import codexbridge.gateway.Steering;
import codexbridge.gateway.log.RequestLog;
import codexbridge.launch.Launch;
import codexbridge.launch.ModelSelection;
import codexbridge.launch.OptionalTools;
import codexbridge.launch.SavedState;
import codexbridge.provider.Routing;
import codexbridge.server.ListenAddress;
import codexbridge.server.Listener;
import codexbridge.server.PendingPort;
import codexbridge.server.Server;
import codexbridge.usage.UsageFile;
import codexbridge.usage.UsageWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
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
                    Map.of(), providerOptions.load(context.home(), false).secrets(), passEnv);
            return new Foreground()
                    .run(Launch.standalone(Codex.find(context.environment()), arguments, environment), false);
        }
        try (PendingPort port = new PendingPort(ListenAddress.PRIVATE)) {
            return prepare(arguments, port);
        }
    }

    private int prepare(CodexArguments arguments, PendingPort port) throws InterruptedException {
        UserConfig config = new UserConfig(Codex.home(context.environment()), arguments.profile());
        providerOptions.checkModel(context, arguments.model(), context.interactive());
        if (context.interactive()) {
            // Nobody should be asked for a key only to hear that Codex is missing.
            Codex.find(context.environment());
        }
        Home home = context.interactive() ? new FirstRun(context, providerOptions).complete() : context.home();
        Routing named = providerOptions.load(home, false).choosing(arguments.model());
        // A Responses provider without a service of ours may well have OpenAI's hosted tool, which Codex's flag then
        // asks for.
        boolean isHosted = !SearchLoader.hasOwn(named)
                && named.activeProfiles().stream()
                        .allMatch(profile -> profile.protocol().isRelayed());
        search.service =
                search.service.isEmpty() && arguments.asksForSearch() && !isHosted ? SearchLoader.OWN : search.service;
        Routing providers = Readiness.require(search.usable(named, home));
        return launch(
                home,
                providers,
                providers.searcher() == null && search.service.isEmpty() ? arguments : arguments.withoutSearch(),
                config,
                port);
    }

    private int launch(Home home, Routing providers, CodexArguments given, UserConfig config, PendingPort port)
            throws InterruptedException {
        Path codexHome = config.codexHome();
        Codex codex = Codex.find(context.environment());
        RunNotices notices = new RunNotices(context);
        home.doubts().forEach(notices::warn);
        CodexArguments arguments = new Continuation(context, codexHome, notices).apply(given, continues, providers);
        SavedState state = new SavedState(home.folder(), notices::warn);
        Launch.sweep(codexHome, state);

        AdapterFactory factory = new AdapterFactory(context.with(home));
        ModelChooser chooser = new ModelChooser(factory.discovery());
        // Codex gives its own flags the last word.
        String asked = Stream.of(arguments.effort(), effort, config.profileEffort())
                .filter(level -> !level.isEmpty())
                .findFirst()
                .orElse("");
        boolean isDefault = providers.active().stream().limit(1).anyMatch(name -> RoutingLoader.isDefault(home, name));
        ModelSelection selection = chooser.forLaunch(
                AdapterFactory.withDemo(providers),
                asked,
                isDefault ? home.settings().defaults().effort() : "",
                state);
        ChildEnvironment environment = new ChildEnvironment(Map.of(), providers.secrets(), passEnv);
        OptionalTools optionalTools = OptionalTools.of(config, arguments, state);
        notices.opening(selection, optionalTools, environment);
        state.requireSupported(codex, environment);
        ModelChooser.remember(providers, selection.model(), state);

        notices.beforeCodex(arguments, state);

        String token = Launch.newToken();
        UsageWriter usage = new UsageWriter(new UsageFile(home.folder()));
        RequestLog log =
                logOptions.open(null, common.verbose, home.settings().keepsUsage() ? usage::add : (model, used) -> {});
        Listener listener = port.take();
        Foreground foreground = new Foreground();
        int status;
        Server server;
        try (Launch launch =
                new Launch(config, optionalTools, selection, arguments, environment, listener.baseUrl(), state)) {
            server = factory.start(
                    selection.providers(),
                    chooser.factsFor(selection),
                    log,
                    new Steering(launch::steer, selection.name(), arguments.isAppServer()),
                    listener,
                    List.of(token));
            factory.prepareFirstTurn(server, selection.providers());
            status = launch.run(codex, token, server.baseUrl() + Server.NOT_OURS, foreground);
        }
        server.stop();
        notices.closing(server.log(), server.lessons(), arguments, flags(arguments)).stream()
                .map(providers.secrets()::mask)
                .forEach(context::say);
        usage.finish().ifPresent(context::say);
        return status;
    }

    /** The flags that a later launch needs to reach the same model. */
    private List<String> flags(CodexArguments arguments) {
        List<String> flags = new ArrayList<>(providerOptions.flags());
        flags.addAll(ProviderOptions.flag("--effort", effort));
        flags.addAll(ProviderOptions.flag("--profile", arguments.profile()));
        flags.addAll(search.flags());
        passEnv.forEach(name -> flags.addAll(ProviderOptions.flag("--pass-env", name)));

        return flags;
    }
}
