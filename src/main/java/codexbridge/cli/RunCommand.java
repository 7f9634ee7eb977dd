package codexbridge.cli;

import codexbridge.codex.CodexArguments;
import codexbridge.provider.Effort;
import codexbridge.setup.Context;
import codexbridge.setup.LaunchOptions;
import codexbridge.setup.LaunchSetup;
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
            description = "Go on with the newest conversation in this folder, on its own provider unless you name one.")
    boolean continues;

    @Option(
            names = "--pass-env",
            paramLabel = "NAME",
            description = "Let Codex and its commands see this variable, though it holds a key.")
    List<String> passEnv = new ArrayList<>();

    @Mixin
    HelperOptions helpers = new HelperOptions();

    @Mixin
    SpendingOptions spending = new SpendingOptions();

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
        Effort.check("--effort", effort);
        LaunchOptions options = new LaunchOptions(
                providerOptions.flags(context, helpers).with(spending.flags()),
                new CodexArguments(codexArguments),
                effort,
                continues,
                passEnv,
                logOptions.settings(context.environment(), common.verbose, null));
        return new LaunchSetup(context, options).run();
    }
}
