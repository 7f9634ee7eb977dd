package codexbridge.cli;

import codexbridge.adapter.Adapter;
import codexbridge.adapter.LogSettings;
import codexbridge.base.Signals;
import codexbridge.config.Settings;
import codexbridge.setup.Context;
import codexbridge.setup.ServerSetup;
import java.time.Duration;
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
    HelperOptions helpers = new HelperOptions();

    @Mixin
    LogOptions logOptions = new LogOptions();

    ServeCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() throws InterruptedException {

        ServerSetup setup = new ServerSetup(context);
        LogSettings logging = logOptions.settings(context.environment(), common.verbose, context.err()::println);
        try (Adapter adapter = setup.start(providerOptions.flags(context, helpers), listen, logging)) {
            Semaphore signals = new Semaphore(0);
            Signals.onEnd(signal -> signals.release());
            context.say("listening on " + adapter.server().baseUrl());
            setup.warnings(adapter.server().providers()).forEach(context::say);
            signals.acquire();
            context.say(
                    "stopping; running turns get " + TIME_TO_FINISH.toSeconds() + " s. Signal again to end them now.");
            Signals.onEnd(signal -> adapter.server().drain(Duration.ZERO));
            adapter.server().drain(TIME_TO_FINISH);
        }
        return 0;
    }
}
