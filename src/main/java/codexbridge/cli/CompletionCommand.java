package codexbridge.cli;

import static java.util.Objects.requireNonNull;

import codexbridge.files.TextFile;
import codexbridge.files.UserError;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "completion",
        description = "Print the completion script for a shell.",
        footerHeading = Common.EXAMPLES,
        footer = {"  source <(codex-bridge completion bash)", "  codex-bridge completion fish | source"})
final class CompletionCommand implements Callable<Integer> {
    static final Map<String, String> SCRIPTS =
            Map.of("bash", "codex-bridge.bash", "zsh", "_codex-bridge", "fish", "codex-bridge.fish");

    private final Context context;

    @Parameters(paramLabel = "SHELL", description = "bash, zsh or fish.")
    String shell = "";

    @Mixin
    Common common = new Common();

    CompletionCommand(Context context) {
        this.context = context;
    }

    @Override
    public Integer call() {
        String script = SCRIPTS.get(shell);
        if (script == null) {
            throw new UserError("there is no completion for \"" + shell + "\". Choose bash, zsh or fish.");
        }
        context.out().print(requireNonNull(TextFile.resource(CompletionCommand.class, script)));
        return 0;
    }
}
