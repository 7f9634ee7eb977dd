package codexbridge.cli;

import codexbridge.config.Spelling;
import codexbridge.files.UserError;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "help",
        description = "Show the help of a command.",
        footerHeading = Common.EXAMPLES,
        footer = {"  codex-bridge help run", "  codex-bridge help profile add"})
final class HelpCommand implements Callable<Integer> {
    private final Context context;

    @Parameters(paramLabel = "COMMAND", description = "The command; none gives the overview.")
    List<String> words = new ArrayList<>();

    @Mixin
    Common common = new Common();

    HelpCommand(Context context) {
        this.context = context;
    }

    @Override
    public Integer call() {
        CommandLine command = Main.model().commandLine();
        for (String word : words) {
            CommandLine inner = command.getSubcommands().get(word);
            if (inner == null) {
                throw new UserError("there is no command " + word + "."
                        + Spelling.suggest(word, command.getSubcommands().keySet())
                        + " `codex-bridge help` lists them.");
            }
            command = inner;
        }
        command.usage(context.out());
        return 0;
    }
}
