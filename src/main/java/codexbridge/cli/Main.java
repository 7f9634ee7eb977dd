package codexbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.config.SecretFinder;
import codexbridge.config.Spelling;
import codexbridge.files.UserError;
import codexbridge.launch.CodexArguments;
import codexbridge.provider.Routing;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** The {@code codex-bridge} command. */
@Command(
        name = "codex-bridge",
        description = "Runs the Codex CLI on any model provider.",
        footerHeading = Common.EXAMPLES,
        customSynopsis = {
            "codex-bridge COMMAND [OPTIONS]",
            "       codex-bridge PROVIDER[/MODEL] [OPTIONS] [CODEX_ARGS...]"
        },
        footer = {
            "  codex-bridge run               asks for a provider and its key",
            "  codex-bridge demo              tries it with no key",
            "  codex-bridge deepseek exec \"Fix the failing test\""
        })
public final class Main {
    static final String VERSION = requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unpackaged");

    private static final List<String> COMMANDS = List.of(
            "run",
            "login",
            "logout",
            "use",
            "status",
            "usage",
            "models",
            "doctor",
            "serve",
            "shim",
            "profile",
            "completion",
            "help");

    @Mixin
    Common common = new Common();

    private Main() {}

    public static void main(String[] arguments) {
        String first = arguments.length == 0 ? "-" : arguments[0];
        if (arguments.length == 1 && (first.equals("--version") || first.equals("-V"))) {
            System.out.println("codex-bridge " + VERSION);
            return;
        }
        if (first.equals("run")
                || first.equals("serve")
                || (!COMMANDS.contains(first) && Character.isLetter(first.isEmpty() ? '-' : first.charAt(0)))) {
            AdapterFactory.prepareServer();
        }
        System.exit(execute(Context.ofProcess(), arguments));
    }

    static int execute(Context context, String... arguments) {
        String first = arguments.length == 0 ? "" : arguments[0];
        List<String> rest = Arrays.stream(arguments).skip(1).toList();
        if (first.equals(Completer.COMMAND)) {
            new Completer(CommandShape.ofProgram(), context).candidates(rest).forEach(context.out()::println);
            return 0;
        }
        ShortForms shortForms = new ShortForms(context.home().profiles());
        List<String> words = shortForms.withCommand(List.of(arguments), COMMANDS);
        int place = ShortForms.placeOfCommand(words);
        if (place == words.size() || !COMMANDS.contains(words.get(place))) {
            return commandLine(context, COMMANDS).execute(arguments);
        }
        String name = words.get(place);
        CommandShape shape =
                requireNonNull(CommandShape.ofProgram().subcommands().get(name));
        boolean verbose = words.stream().takeWhile(word -> !word.equals("--")).anyMatch("--verbose"::equals);
        try {
            List<String> spelledOut = shortForms.spelledOut(shape, words.subList(place + 1, words.size()));
            Callable<Integer> plain = place == 0 ? PlainLine.read(shape, spelledOut, context) : null;
            // Reading the other commands' annotations would only delay this one.
            return plain != null
                    ? plain.call()
                    : commandLine(context, List.of(name))
                            .execute(Stream.concat(words.stream().limit(place + 1L), spelledOut.stream())
                                    .toArray(String[]::new));
        } catch (Exception error) {
            return failure(context, error, verbose);
        }
    }

    /** The whole model, for documentation. */
    static CommandSpec model() {
        return commandLine(Context.ofProcess(), COMMANDS).getCommandSpec();
    }

    private static CommandLine commandLine(Context context, List<String> commands) {
        CommandLine line = new CommandLine(new Main());

        for (String command : commands) {
            line.addSubcommand(
                    switch (command) {
                        case "run" -> new RunCommand(context);
                        case "login" -> new LoginCommand(context);
                        case "logout" -> new LogoutCommand(context);
                        case "use" -> new UseCommand(context);
                        case "status" -> new StatusCommand(context);
                        case "usage" -> new UsageCommand(context);
                        case "shim" -> new ShimCommand(context);
                        case "help" -> new HelpCommand(context);
                        case "serve" -> new ServeCommand(context);
                        case "doctor" -> new DoctorCommand(context);
                        case "models" -> new ModelsCommand(context);
                        case "profile" ->
                            new CommandLine(new ProfileCommand(context)).addSubcommand(new ProfileAddCommand(context));
                        default -> new CompletionCommand(context);
                    });
        }
        setVersion(line);
        return line.setExpandAtFiles(false)
                .setOut(new PrintWriter(context.out(), true, UTF_8))
                .setErr(new PrintWriter(context.err(), true, UTF_8))
                .setParameterExceptionHandler((error, arguments) -> usageError(context, error))
                .setExecutionExceptionHandler((error, command, parsed) ->
                        failure(context, error, parsed.originalArgs().contains("--verbose")));
    }

    private static void setVersion(CommandLine command) {
        command.getCommandSpec().version("codex-bridge " + VERSION);
        command.getSubcommands().values().forEach(Main::setVersion);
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
            message = unmatched(
                    context,
                    command,
                    unmatched.getUnmatched().stream()
                            .filter(word -> !word.equals("--"))
                            .findFirst()
                            .orElse("--"));
        }
        context.say(message + "\nSee `" + command.qualifiedName() + " --help`.");
        return 2;
    }

    /** Only a flag's name is repeated, and nothing after {@code login}, since the rest may be a key. */
    private static String unmatched(Context context, CommandSpec command, String argument) {
        String word = argument.split("=", 2)[0];
        if (word.startsWith("-")) {
            return ShortForms.unknownOption(
                    word, command.name(), command.optionsMap().keySet());
        }
        if (command.name().equals("login") || SecretFinder.looksLikeKey(word)) {
            return "a key is never an argument, where others could see it. `codex-bridge login NAME` asks for it.";
        }
        if (command.subcommands().isEmpty()) {
            return "unexpected argument " + word + ".";
        }
        List<String> valid = new ArrayList<>(command.subcommands().keySet());
        if (command.parent() != null) {
            return "unknown command " + word + "." + Spelling.suggest(word, valid);
        }
        valid.addAll(context.home().profiles().namesAndAliases());
        return "unknown command or provider " + word + "."
                + (CodexArguments.isCommand(word) || word.contains(" ")
                        ? " To pass it to Codex, put `run` or a provider before it."
                        : Spelling.suggest(Routing.prefixOf(word), valid));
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
