package codexbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.config.Spelling;
import codexbridge.files.UserError;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The {@code codex-bridge} command. */
@Command(
        name = "codex-bridge",
        description = "Runs the Codex CLI on any model provider.",
        footerHeading = Common.EXAMPLES,
        footer = {"  codex-bridge run --provider demo", "  DEEPSEEK_API_KEY=sk-... codex-bridge run --provider deepseek"
        })
public final class Main {
    static final String VERSION = requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unpackaged");

    private static final List<String> COMMANDS = List.of("run", "serve", "doctor", "models", "profile", "completion");

    @Mixin
    Common common = new Common();

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Print the version.")
    boolean version;

    private Main() {}

    public static void main(String[] arguments) {
        if (arguments.length > 0 && (arguments[0].equals("run") || arguments[0].equals("serve"))) {
            AdapterFactory.prepareServer();
        }
        System.exit(execute(Context.ofProcess(), arguments));
    }

    static int execute(Context context, String... arguments) {
        String first = arguments.length == 0 ? "" : arguments[0];
        List<String> rest = Arrays.stream(arguments).skip(1).toList();
        if (first.equals(Completer.COMMAND)) {
            new Completer(commandLine(context, COMMANDS).getCommandSpec(), context)
                    .candidates(rest)
                    .forEach(context.out()::println);
            return 0;
        }
        // Reading the other commands' annotations would only delay this one.
        return commandLine(context, COMMANDS.contains(first) ? List.of(first) : COMMANDS)
                .execute(arguments);
    }

    /** The whole model, for documentation. */
    static CommandSpec model() {
        return commandLine(Context.ofProcess(), COMMANDS).getCommandSpec();
    }

    private static CommandLine commandLine(Context context, List<String> commands) {
        CommandLine line = new CommandLine(new Main());
        line.getCommandSpec().version("codex-bridge " + VERSION);
        for (String command : commands) {
            line.addSubcommand(
                    switch (command) {
                        case "run" -> new RunCommand(context);
                        case "serve" -> new ServeCommand(context);
                        case "doctor" -> new DoctorCommand(context);
                        case "models" -> new ModelsCommand(context);
                        case "profile" ->
                            new CommandLine(new ProfileCommand(context)).addSubcommand(new ProfileAddCommand(context));
                        default -> new CompletionCommand(context);
                    });
        }
        return line.setExpandAtFiles(false)
                .setOut(new PrintWriter(context.out(), true, UTF_8))
                .setErr(new PrintWriter(context.err(), true, UTF_8))
                .setParameterExceptionHandler((error, arguments) -> usageError(context, error))
                .setExecutionExceptionHandler((error, command, parsed) ->
                        failure(context, error, parsed.originalArgs().contains("--verbose")));
    }

    private static int usageError(Context context, CommandLine.ParameterException error) {
        CommandSpec command = error.getCommandLine().getCommandSpec();
        if (!command.subcommands().isEmpty() && error.getClass() == CommandLine.ParameterException.class) {
            // No command was named.
            error.getCommandLine().usage(context.err());
            return 2;
        }
        String message = error.getMessage() + ".";
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched) {
            // Only the name is repeated, since the value of a mistyped flag may be a key.
            String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
            boolean flag = word.startsWith("-");
            message = (flag
                            ? "unknown option "
                            : command.subcommands().isEmpty() ? "unexpected argument " : "unknown command ")
                    + word + "."
                    + Spelling.suggest(
                            word,
                            flag
                                    ? command.optionsMap().keySet()
                                    : command.subcommands().keySet())
                    + (command.name().equals("run") ? " Arguments for Codex go after --." : "");
        }
        context.say(message + "\nSee `" + command.qualifiedName() + " --help`.");
        return 2;
    }

    private static int failure(Context context, Exception error, boolean verbose) {
        if (error instanceof UserError known) {
            context.say(String.valueOf(known.getMessage()));
        } else {
            context.say(
                    "failed with " + error + (verbose ? "" : "\nRun it again with --verbose, and report the output."));
        }
        if (verbose) {
            error.printStackTrace(context.err());
        }
        return error instanceof UserError known ? known.exitStatus() : 1;
    }
}
