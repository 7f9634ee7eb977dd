package codexbridge.cli;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "help",
        description = "Show the help of a command.",
        footer = {"  codex-bridge help run", "  codex-bridge help profile add"})
final class HelpCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(paramLabel = "COMMAND", description = "The command; none gives the overview.")
    List<String> words = new ArrayList<>();

    HelpCommand(Context context) {
        super(context);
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
