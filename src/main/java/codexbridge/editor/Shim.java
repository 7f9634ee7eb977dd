package codexbridge.editor;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.Codex;
import codexbridge.config.Home;
import codexbridge.files.FileEditor;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A shell script that stands in for {@code codex}. A desktop gives it almost no environment, so it brings its own. */
public final class Shim {

    private Shim() {}

    /** Writes a shim that calls {@code run} with these flags. */
    public static void write(Path file, Home home, Codex codex, List<String> flags) {
        if (Home.isWindows()) {
            throw new UserError(
                    "a shim is a shell script, which editors on Windows cannot start. Use `codex-bridge profile export` with `serve` there.");
        }
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !Codex.isShim(file)) {
            throw new UserError(
                    file + " exists and was not written by codex-bridge. Choose another --output, or move it away.");
        }
        Map<String, String> environment = home.environment();
        String path = Stream.of((environment.getOrDefault("PATH", "") + ":/usr/bin:/bin").split(":"))
                .filter(folder -> folder.startsWith("/"))
                .distinct()
                .collect(joining(":"));
        StringBuilder script = new StringBuilder(Codex.SHIM_HEAD);
        script.append("export PATH=\"${PATH:+$PATH:}\"")
                .append(Processes.quote(path))
                .append('\n');
        script.append(unlessSet("HOME", UserPaths.home(environment)));
        if (!environment.getOrDefault("CODEX_HOME", "").isEmpty()) {
            script.append(unlessSet("CODEX_HOME", Codex.home(environment)));
        }
        script.append(export("CODEX_BRIDGE_HOME", home.folder()))
                .append(export(Codex.SHIM_JAVA, Path.of(System.getProperty("java.home"), "bin", "java")))
                .append(export(Codex.SHIM_CODEX, codex.file()))
                .append("exec ")
                .append(Processes.commandLine(Lists.concat(List.of(launcher().toString(), "run"), flags)))
                .append(" -- \"$@\"\n");
        FileEditor.replace(file, FileEditor.Permissions.PRIVATE_EXECUTABLE, script::toString);
        if (!Files.isExecutable(file)) {
            throw new UserError("cannot make " + file + " executable. Choose an --output on another file system.");
        }
    }

    /** Our own command, through the link to the current release, since the installer removes old ones. */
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
                + Processes.quote(value.toAbsolutePath().normalize().toString()) + "\n";
    }

    private static String unlessSet(String variable, Path value) {
        return "[ -n \"${" + variable + ":-}\" ] || " + export(variable, value);
    }
}
