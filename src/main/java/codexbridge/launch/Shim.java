package codexbridge.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import codexbridge.config.Home;
import codexbridge.files.PrivateFile;
import codexbridge.files.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A shell script that stands in for {@code codex}. A desktop gives it almost no environment, so it brings its own. */
public final class Shim {
    /** Where the script names the Java and the Codex that it was made with. Neither reaches the model's commands. */
    static final String JAVA = "CODEX_BRIDGE_JAVA";

    static final String CODEX = "CODEX_BRIDGE_CODEX";

    private static final String HEAD = "#!/bin/sh\n# Written by codex-bridge shim, which may write it again.\n";

    private Shim() {}

    /** {@code flags} are for {@code run}. */
    public static void write(Path file, Home home, Codex codex, List<String> flags) {
        if (Home.isWindows()) {
            throw new UserError(
                    "a shim is a shell script, which editors on Windows cannot start. Use `codex-bridge profile export` with `serve` there.");
        }
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && (Files.isSymbolicLink(file) || !isOne(file))) {
            throw new UserError(
                    file + " exists and was not written by codex-bridge. Choose another --output, or move it away.");
        }
        Map<String, String> environment = home.environment();
        String path = Stream.of((environment.getOrDefault("PATH", "") + ":/usr/bin:/bin").split(":"))
                .filter(folder -> folder.startsWith("/"))
                .distinct()
                .collect(joining(":"));
        StringBuilder script = new StringBuilder(HEAD);
        script.append("export PATH=\"${PATH:+$PATH:}\"")
                .append(Commands.quote(path))
                .append('\n');
        script.append(unlessSet("HOME", Home.userHome(environment)));
        if (!environment.getOrDefault("CODEX_HOME", "").isEmpty()) {
            script.append(unlessSet("CODEX_HOME", Codex.home(environment)));
        }
        script.append(export("CODEX_BRIDGE_HOME", home.folder()))
                .append(export(JAVA, Path.of(System.getProperty("java.home"), "bin", "java")))
                .append(export(CODEX, codex.file()))
                .append("exec ")
                .append(Launch.commandLine(Stream.concat(Stream.of(launcher().toString(), "run"), flags.stream())
                        .toList()))
                .append(" -- \"$@\"\n");
        PrivateFile.write(file, script.toString());
        if (!file.toFile().setExecutable(true)) {
            throw new UserError("cannot make " + file + " executable. Choose an --output on another file system.");
        }
    }

    /** One that is on PATH under the name {@code codex} must not be taken for Codex. */
    static boolean isOne(Path file) {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(HEAD.length()), UTF_8).equals(HEAD);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** The installer removes old releases, and keeps a link to the current one. */
    private static Path launcher() {
        Path app = Path.of(System.getProperty("java.class.path"))
                .toAbsolutePath()
                .resolve("../..")
                .normalize();
        return (app.getFileName().toString().startsWith("release.") ? app.resolveSibling("current") : app)
                .resolve("bin/codex-bridge");
    }

    private static String export(String variable, Path value) {
        return "export " + variable + "="
                + Commands.quote(value.toAbsolutePath().normalize().toString()) + "\n";
    }

    private static String unlessSet(String variable, Path value) {
        return "[ -n \"${" + variable + ":-}\" ] || " + export(variable, value);
    }
}
