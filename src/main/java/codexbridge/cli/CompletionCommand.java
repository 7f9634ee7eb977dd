package codexbridge.cli;

import static java.util.Objects.requireNonNull;

import codexbridge.base.UserError;
import codexbridge.cli.args.Completer;
import codexbridge.files.TextFile;
import codexbridge.setup.Context;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "completion",
        description = "Print the completion script for a shell.",
        footer = {"  source <(codex-bridge completion bash)", "  codex-bridge completion fish | source"})
final class CompletionCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(paramLabel = "SHELL", description = "bash, zsh or fish.")
    String shell = "";

    CompletionCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        String script = Completer.SCRIPTS.get(shell);
        if (script == null) {
            throw new UserError("there is no completion for \"" + shell + "\". Choose bash, zsh or fish.");
        }
        context.out().print(requireNonNull(TextFile.resource(CompletionCommand.class, script)));
        return 0;
    }
}
