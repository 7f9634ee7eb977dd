package codexbridge.build;

import static java.util.stream.Collectors.joining;

import codexbridge.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** Writes a man page for each command from the command model. The build runs it. */
public final class ManPages {
    /** {@code entries} are terms and their meanings in turn. */
    private record Section(String title, List<String> entries) {
        String text() {
            return IntStream.range(0, entries.size() / 2)
                    .mapToObj(i -> entry(entries.get(2 * i), ManPages.text(entries.get(2 * i + 1))))
                    .collect(joining("", ".SH " + title + "\n", ""));
        }
    }

    private static final List<Section> REFERENCE = List.of(
            new Section(
                    "FILES",
                    List.of(
                            "~/.config/codex-bridge/config.toml",
                                    "The defaults that use saves, routes, and the settings of serve.",
                            "~/.config/codex-bridge/.env", "The keys that login saves. Only you can read it.",
                            "~/.config/codex-bridge/profiles/NAME.toml",
                                    "Your providers, and your changes to the built-in ones.",
                            "~/.config/codex-bridge/state.json",
                                    "What Codex saved under run: trust, its theme and the last model.",
                            "~/.config/codex-bridge/usage.jsonl", "The counts that usage shows. It holds no prompt.",
                            "~/.config/codex-bridge/cache/", "Providers' lists of models. It is safe to delete.")),
            new Section(
                    "ENVIRONMENT",
                    List.of(
                            "CODEX_BRIDGE_HOME",
                                    "The folder of the files above. Without it, codex-bridge in XDG_CONFIG_HOME or ~/.config.",
                            "CODEX_HOME", "Codex's own folder, by default ~/.codex. Its config.toml is never written.",
                            "DEEPSEEK_API_KEY, ANTHROPIC_API_KEY, ...",
                                    "Providers' keys, which come before stored ones. profile list names them all.",
                            "HTTPS_PROXY, HTTP_PROXY, ALL_PROXY, NO_PROXY", "The proxy for requests to providers.",
                            "SSL_CERT_FILE", "A PEM file of the certificate authorities to trust.",
                            "JAVA_HOME, CODEX_BRIDGE_JAVA_OPTS", "The Java to run on, and more options for it.",
                            "NO_COLOR", "Turns colours off.")),
            new Section(
                    "EXIT STATUS",
                    List.of(
                            "0", "Success. Once run has started Codex, the status is Codex's own.",
                            "1", "A check of doctor failed, or codex-bridge itself did.",
                            "2",
                                    "A mistake in the command or the configuration, a refused key at login, or a Codex that is too old.",
                            "127", "Codex was not found.",
                            "130", "Ctrl-C at a question.")));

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
        REFERENCE.forEach(section -> page.append(section.text()));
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
