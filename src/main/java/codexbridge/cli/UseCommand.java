package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.provider.Effort;
import codexbridge.setup.Context;
import codexbridge.setup.DefaultsEditor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "use",
        description = "Save the default provider, model and effort.",
        customSynopsis = "codex-bridge use [NAME[/MODEL] [NAME...]] [OPTIONS]",
        footer = {
            "  codex-bridge use deepseek",
            "  codex-bridge use deepseek/deepseek-flash claude --effort high",
            "  codex-bridge use ollama --here --only",
            "  codex-bridge use --unset"
        })
final class UseCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(
            paramLabel = "NAME",
            description = "The default provider, or NAME/MODEL; then further providers for Codex's /model.")
    List<String> words = new ArrayList<>();

    @Option(names = "--effort", paramLabel = "LEVEL", description = "How hard to think. Alone, it changes only that.")
    String effort = "";

    @Option(
            names = {"-m", "--model"},
            paramLabel = "ID",
            description = "The provider's model. Alone, it changes only that.")
    String model = "";

    @Option(
            names = "--fallback",
            paramLabel = "NAME[/MODEL]",
            description = "Go on with this while the model is spent or failing; repeat it for more. Or off.")
    List<String> fallback = new ArrayList<>();

    @Option(names = "--force", description = "Save a model although its name looks misspelt.")
    boolean force;

    @Option(names = "--here", description = "Save them for this folder and all below it.")
    boolean here;

    @Option(
            names = "--only",
            description = "With --here: let nothing else be reached from this folder, whatever the flags say.")
    boolean only;

    @Option(names = "--unset", description = "Remove the defaults; with --here, those of this folder.")
    boolean unset;

    UseCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Effort.check("--effort", effort);
        if (only && !here) {
            throw new UserError("--only limits a folder, so it goes with --here.");
        }
        if (unset && (!words.isEmpty() || !model.isEmpty() || !effort.isEmpty() || !fallback.isEmpty() || only)) {
            throw new UserError(
                    "--unset removes all the defaults, so it stands alone. --effort default removes only the effort.");
        }
        DefaultsEditor editor = new DefaultsEditor(context, words, model, effort, fallback, force);
        if (unset) {
            editor.unset(here);
        } else if (here) {
            editor.tieFolder(only);
        } else {
            editor.saveDefaults();
        }
        return 0;
    }
}
