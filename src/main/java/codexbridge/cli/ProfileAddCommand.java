package codexbridge.cli;

import codexbridge.setup.Context;
import codexbridge.setup.NewProfile;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "add",
        description = "Save a provider. In a terminal, it asks for what is missing.",
        footer = {
            "  codex-bridge profile add fast --from deepseek --model deepseek-flash",
            "  codex-bridge profile add work --base-url https://llm.example.com/v1 \\",
            "      --model coder --api-key-env WORK_KEY"
        })
final class ProfileAddCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(paramLabel = "NEW_NAME", description = "The name to use with --provider.")
    String name = "";

    @Option(names = "--from", paramLabel = "PROFILE", description = "Start from this profile.")
    String from = "";

    @Option(
            names = "--wire",
            paramLabel = "WIRE",
            description = "The provider's API: chat (the default), anthropic, gemini, responses or azure.")
    String wire = "";

    @Option(names = "--base-url", paramLabel = "URL", description = "The provider's address.")
    String baseUrl = "";

    @Option(names = "--model", paramLabel = "ID", description = "The default model.")
    String model = "";

    @Option(
            names = "--api-key-env",
            paramLabel = "VAR",
            description = "The variable that holds the key. The key itself is not saved.")
    String keyVariable = "";

    @Option(names = "--context-window", paramLabel = "N", description = "The model's window, in tokens.")
    @Nullable
    Long window;

    @Option(
            names = "--force",
            description =
                    "Replace a profile of this name. One that extends the same built-in keeps its other settings.")
    boolean force;

    ProfileAddCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        new NewProfile(context, new NewProfile.Given(name, from, wire, baseUrl, model, keyVariable, window, force))
                .save();
        return 0;
    }
}
