package codexbridge.cli;

import codexbridge.adapter.Adapter;
import codexbridge.adapter.AdapterFactory;
import codexbridge.adapter.LogSettings;
import codexbridge.base.Signals;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.Readiness;
import codexbridge.config.Settings;
import codexbridge.gateway.Steering;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.server.ListenAddress;
import codexbridge.server.PendingPort;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        customSynopsis = "codex-bridge serve [NAME[/MODEL]] [OPTIONS]",
        description = "Run the adapter alone, as a Responses API server.",
        footer = {
            "  codex-bridge serve --provider deepseek",
            "  codex-bridge serve --provider demo --listen 127.0.0.1:0"
        })
final class ServeCommand extends BaseCommand implements Callable<Integer> {
    private static final Duration TIME_TO_FINISH = Duration.ofSeconds(25);

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "The address; " + Settings.DEFAULT_LISTEN + " by default. Port 0 picks one.")
    String listen = "";

    @Mixin
    SearchOption search = new SearchOption();

    @Mixin
    VisionOption vision = new VisionOption();

    @Mixin
    LogOptions logOptions = new LogOptions();

    ServeCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() throws InterruptedException {

        Settings settings = context.home().settings();
        ListenAddress address = ListenAddress.parse(listen.isEmpty() ? settings.listen() : listen);
        List<String> keys = settings.serverKeys();
        if (keys.isEmpty() && !address.isLoopback()) {
            throw new UserError("listening on " + address.host()
                    + " would let others spend your provider keys. Set keys under [server] in "
                    + context.home().folder().resolve("config.toml") + ".");
        }
        try (PendingPort port = new PendingPort(address)) {
            return serve(port, keys);
        }
    }

    private int serve(PendingPort port, List<String> keys) throws InterruptedException {
        providerOptions.checkModel(context, "", false);
        Home home = context.home();
        Routing providers =
                Readiness.require(vision.usable(search.usable(providerOptions.load(home, true), home), home));
        AdapterFactory factory = new AdapterFactory(context.home(), context::say);
        providers = factory.withModels(
                factory.discovery().withDescriber(AdapterFactory.withDemo(providers)),
                failure -> context.say(String.valueOf(failure.getMessage())));
        LogSettings logging = logOptions.settings(context.environment(), common.verbose, context.err()::println);
        try (Adapter adapter =
                factory.start(providers, factory.discovery()::informed, Steering.NONE, logging, port.await(), keys)) {
            Semaphore signals = new Semaphore(0);
            Signals.onEnd(signal -> signals.release());
            context.say("listening on " + adapter.server().baseUrl());
            for (Profile profile : providers.profiles().values()) {
                if (profile.problem() != null) {
                    context.say("some routes will fail: " + profile.problem());
                }
            }
            home.keysFromProject(providers).forEach(context::say);
            context.home().doubts().forEach(context::say);
            signals.acquire();
            context.say(
                    "stopping; running turns get " + TIME_TO_FINISH.toSeconds() + " s. Signal again to end them now.");
            Signals.onEnd(signal -> adapter.server().drain(Duration.ZERO));
            adapter.server().drain(TIME_TO_FINISH);
        }
        return 0;
    }
}
