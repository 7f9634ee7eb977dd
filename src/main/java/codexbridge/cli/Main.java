package codexbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.LauncherScript;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.cli.args.CommandShape;
import codexbridge.cli.args.Completer;
import codexbridge.cli.args.ShortForms;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.config.SecretFinder;
import codexbridge.setup.Context;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** The {@code codex-bridge} command. */
@Command(
        name = "codex-bridge",
        description = "Runs the Codex CLI on any model provider.",
        footerHeading = CommonOptions.EXAMPLES,
        customSynopsis = {
            "codex-bridge COMMAND [OPTIONS]",
            "       codex-bridge PROVIDER[/MODEL] [OPTIONS] [CODEX_ARGS...]"
        },
        footer = {
            "  codex-bridge run               asks for a provider and its key",
            "  codex-bridge demo              tries it with no key",
            "  codex-bridge                   launches the default that `use` has saved",
            "  codex-bridge deepseek exec \"Fix the failing test\""
        })
public final class Main {
    static final String VERSION = requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unpackaged");

    private static final String NEEDS_A_PROVIDER =
            " To pass it to Codex, put `run` or a provider before it, or save a default with `codex-bridge use NAME`.";

    @Mixin
    CommonOptions common = new CommonOptions();

    private Main() {}

    public static void main(String[] given) {
        String[] arguments = LauncherScript.takeOver(given);
        if (LauncherScript.isCalledAsCodex(System.getenv(), List.of(arguments))) {
            System.err.println(Codex.CALLS_US);
            System.exit(2);
        }
        if (arguments.length == 1 && List.of("--version", "-V").contains(arguments[0])) {
            System.out.println("codex-bridge " + VERSION);
            return;
        }

        System.exit(execute(Context.ofProcess(), arguments));
    }

    public static int execute(Context context, String... arguments) {
        String first = arguments.length == 0 ? "" : arguments[0];
        List<String> rest = Arrays.stream(arguments).skip(1).toList();
        if (first.equals(Completer.COMMAND)) {
            new Completer(CommandShape.ofProgram(), context.home())
                    .candidates(rest)
                    .forEach(context.out()::println);
            return 0;
        }
        List<String> commands = Subcommand.names();
        ShortForms shortForms = new ShortForms(context.home());
        List<String> words = arguments.length == 0 && context.interactive() && shortForms.hasDefault()
                ? List.of(ShortForms.RUN)
                : shortForms.withCommand(List.of(arguments), commands);
        int place = ShortForms.placeOfCommand(words);
        if (place == words.size() || !commands.contains(words.get(place))) {
            return commandLine(context, commands).execute(words.toArray(String[]::new));
        }
        String name = words.get(place);
        CommandShape shape =
                requireNonNull(CommandShape.ofProgram().subcommands().get(name));
        boolean verbose = words.stream().takeWhile(word -> !word.equals("--")).anyMatch("--verbose"::equals);
        try {
            List<String> expanded = shortForms.expanded(shape, words.subList(place + 1, words.size()));

            // Reading the other commands' annotations would only delay this one.
            return commandLine(context, List.of(name))
                    .execute(Stream.concat(words.stream().limit(place + 1L), expanded.stream())
                            .toArray(String[]::new));
        } catch (RuntimeException error) {
            return failure(context, error, verbose);
        }
    }

    /** The whole model, for documentation. */
    public static CommandSpec model() {
        return commandLine(Context.ofProcess(), Subcommand.names()).getCommandSpec();
    }

    private static CommandLine commandLine(Context context, List<String> commands) {
        CommandLine line = new CommandLine(new Main());

        for (String command : commands) {
            CommandLine inner = new CommandLine(Subcommand.named(command).create(context));
            line.addSubcommand(
                    inner.getCommand() instanceof ProfileCommand
                            ? inner.addSubcommand(new ProfileAddCommand(context))
                            : inner);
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
        if (command.parent() == null
                && command.subcommands().containsKey(ShortForms.RUN)
                && (CodexArguments.takesValue(word)
                        || command.subcommands()
                                .get(ShortForms.RUN)
                                .getCommandSpec()
                                .optionsMap()
                                .containsKey(word))) {
            return word + " is an option of a launch." + NEEDS_A_PROVIDER;
        }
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
                + (ShortForms.isForCodex(word)
                        ? NEEDS_A_PROVIDER
                        : context.home().profiles().hintFor(word, valid));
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
