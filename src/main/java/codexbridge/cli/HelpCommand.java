package codexbridge.cli;

import codexbridge.base.Printable;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderMenu;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "help",
        description = "Show the help of a command.",
        footer = {"  codex-bridge help run", "  codex-bridge help profile add", "  codex-bridge help deepseek"})
final class HelpCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(paramLabel = "COMMAND", description = "A command or a provider; none gives the overview.")
    List<String> words = new ArrayList<>();

    HelpCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        CommandLine command = Main.model().commandLine();
        if (words.size() == 1 && !command.getSubcommands().containsKey(words.get(0))) {
            Optional<String> provider = context.home().profiles().named(Routing.prefixOf(words.get(0)));
            if (provider.isPresent()) {
                explain(context.home().profiles().load(provider.get()));
                return 0;
            }
        }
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

    private void explain(Profile profile) {
        String name = profile.name();
        context.out().println(Printable.of(name + " is a provider: " + ProviderMenu.summaryOf(profile) + ".\n"));
        example(name, "launches Codex on it");
        if (!profile.credentials().keyVariable().isEmpty()) {
            example("login " + name, "stores its key");
        }
        example("use " + name, "makes it the default");
        example("models " + name, "lists its models");
        example("doctor " + name, "tests it");
        example("profile show " + name, "shows its settings");
        if (!profile.credentials().keyUrl().isEmpty()) {
            context.out()
                    .println(Printable.of(
                            "\nMake a key at " + profile.credentials().keyUrl()));
        }
    }

    private void example(String words, String effect) {
        context.out().printf("  codex-bridge %-27s %s%n", words, effect);
    }
}
