package codexbridge.build;

import static java.util.stream.Collectors.joining;

import codexbridge.cli.Main;
import codexbridge.files.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Writes a man page for each command from the command model. The build runs it. */
public final class ManPages {
    private ManPages() {}

    /** The arguments are the folder to write to and the version. */
    public static void main(String[] arguments) throws IOException {
        write(Main.model(), Files.createDirectories(Path.of(arguments[0])), arguments[1]);
    }

    private static void write(CommandSpec command, Path folder, String version) throws IOException {
        UsageMessageSpec usage = command.usageMessage();
        String name = command.qualifiedName("-");
        String synopsis = new CommandLine.Help(command, CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .synopsis(0)
                .strip();
        StringBuilder page = new StringBuilder(
                ".TH " + name.toUpperCase(Locale.ROOT) + " 1 \"\" \"codex-bridge " + version + "\"\n.nh\n.ad l\n");
        page.append(".SH NAME\n").append(name).append(" \\- ").append(text(usage.description()));
        page.append(".SH SYNOPSIS\n").append(text(synopsis));
        if (!command.subcommands().isEmpty()) {
            page.append(".SH COMMANDS\n");
        }
        for (CommandLine inner : command.subcommands().values()) {
            CommandSpec spec = inner.getCommandSpec();
            page.append(entry(
                    spec.name(),
                    text(spec.usageMessage().description()) + text("See " + spec.qualifiedName("-") + "(1).")));
            write(spec, folder, version);
        }
        page.append(".SH OPTIONS\n");
        command.positionalParameters()
                .forEach(parameter -> page.append(entry(parameter.paramLabel(), text(parameter.description()))));
        for (OptionSpec option : command.options()) {
            page.append(entry(
                    String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + option.paramLabel() : ""),
                    text(option.description())));
        }
        page.append(TextFile.resource(ManPages.class, "reference.roff"));
        page.append(".SH EXAMPLES\n.nf\n").append(text(usage.footer())).append(".fi\n");
        Files.writeString(folder.resolve(name + ".1"), page);
    }

    private static String entry(String term, String body) {
        return ".TP\n.B " + text(term) + body;
    }

    private static String text(String... lines) {
        return Arrays.stream(lines)
                .map(line -> "\\&" + line.replace("\\", "\\e").replace("-", "\\-") + "\n")
                .collect(joining());
    }
}
