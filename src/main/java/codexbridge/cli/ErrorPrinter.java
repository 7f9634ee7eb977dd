package codexbridge.cli;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.cli.args.ShortForms;
import codexbridge.codex.CodexArguments;
import codexbridge.config.SecretFinder;
import codexbridge.setup.Context;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Says what went wrong with a command, and gives its exit status. Lambdas will not do for these two interfaces: picocli's classes
 * are of an old format, and Java 17 can crash when it archives such a lambda.
 */
record ErrorPrinter(Context context)
        implements CommandLine.IParameterExceptionHandler, CommandLine.IExecutionExceptionHandler {
    private static final String NEEDS_A_PROVIDER =
            " To pass it to Codex, put `run` or a provider before it, or save a default with `codex-bridge use NAME`.";

    @Override
    public int handleParseException(CommandLine.ParameterException error, String[] arguments) {
        CommandSpec command = error.getCommandLine().getCommandSpec();
        if (!command.subcommands().isEmpty() && error.getClass() == CommandLine.ParameterException.class) {
            // No command was named.
            error.getCommandLine().usage(context.err());
            return 2;
        }
        String message = error.getMessage() + ".";
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched) {
            message = unmatched(
                    command,
                    unmatched.getUnmatched().stream()
                            .filter(word -> !word.equals("--"))
                            .findFirst()
                            .orElse("--"));
        }
        context.say(message + "\nSee `" + command.qualifiedName() + " --help`.");
        return 2;
    }

    @Override
    public int handleExecutionException(Exception error, CommandLine command, CommandLine.ParseResult parsed) {
        return failure(error, parsed.originalArgs().contains("--verbose"));
    }

    int failure(Exception error, boolean verbose) {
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

    /** Only a flag's name is repeated, and nothing after {@code login}, since the rest may be a key. */
    private String unmatched(CommandSpec command, String argument) {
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
}
