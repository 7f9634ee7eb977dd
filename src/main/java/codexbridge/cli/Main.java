package codexbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.adapter.LibraryLoader;
import codexbridge.base.LauncherScript;
import codexbridge.cli.args.CommandShape;
import codexbridge.cli.args.Completer;
import codexbridge.cli.args.ShortForms;
import codexbridge.codex.Codex;
import codexbridge.setup.Context;
import java.io.PrintWriter;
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
        if (name.equals(ShortForms.RUN) || name.equals("serve")) {
            LibraryLoader.start();
        }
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
            return new ErrorPrinter(context).failure(error, verbose);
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
                .setParameterExceptionHandler(new ErrorPrinter(context))
                .setExecutionExceptionHandler(new ErrorPrinter(context));
    }

    private static void setVersion(CommandLine command) {
        command.getCommandSpec().version("codex-bridge " + VERSION);
        command.getSubcommands().values().forEach(Main::setVersion);
    }
}
