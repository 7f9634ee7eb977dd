package codexbridge.editor;

import static java.util.stream.Collectors.joining;

import codexbridge.base.LauncherScript;
import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import codexbridge.codex.Codex;
import codexbridge.config.Home;
import codexbridge.files.FileEditor;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A script that stands in for {@code codex}. A desktop gives it almost no environment, so it brings its own. */
public final class Shim {
    private final Map<String, String> unlessSet = new LinkedHashMap<>();
    private final Map<String, String> always = new LinkedHashMap<>();
    private final Map<String, String> environment;
    private final List<String> arguments;

    private Shim(Home home, Codex codex, List<String> flags) {
        environment = home.environment();
        arguments = Stream.of(List.of("run"), flags, List.of("--"))
                .flatMap(List::stream)
                .toList();
        if (!Windows.IS_HERE) {
            unlessSet.put("HOME", whole(UserPaths.home(environment)));
        }
        if (!environment.getOrDefault("CODEX_HOME", "").isEmpty()) {
            unlessSet.put("CODEX_HOME", whole(UserPaths.codexHome(environment)));
        }
        always.put("CODEX_BRIDGE_HOME", whole(home.folder()));
        if (!Installation.hasOwnJava()) {
            always.put(
                    LauncherScript.SHIM_JAVA,
                    whole(Path.of(System.getProperty("java.home"), "bin", Windows.IS_HERE ? "java.exe" : "java")));
        }
        always.put(LauncherScript.SHIM_CODEX, whole(codex.file()));
    }

    /** Writes a shim that calls {@code run} with these flags, and returns its file, which on Windows ends in {@code .cmd}. */
    public static Path write(Path wanted, Home home, Codex codex, List<String> flags) {
        Path file =
                Windows.IS_HERE && !wanted.toString().matches("(?i).*\\.(cmd|bat)") ? Path.of(wanted + ".cmd") : wanted;
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS) && !Codex.isShim(file)) {
            throw new UserError(
                    file + " exists and was not written by codex-bridge. Choose another --output, or move it away.");
        }
        Shim shim = new Shim(home, codex, flags);
        Path command = Installation.command(home.environment());
        String script = Codex.SHIM_HEAD + (Windows.IS_HERE ? shim.asBatchFile(command) : shim.asShellScript(command));
        FileEditor.replace(file, FileEditor.Permissions.PRIVATE_EXECUTABLE, () -> script);
        if (!Files.isExecutable(file)) {
            throw new UserError("cannot make " + file + " executable. Choose an --output on another file system.");
        }
        return file;
    }

    private String asShellScript(Path command) {
        String path = Stream.concat(UserPaths.searchPath(environment).stream(), Stream.of("/usr/bin", "/bin"))
                .filter(folder -> folder.startsWith("/"))
                .distinct()
                .collect(joining(":"));
        StringBuilder script = new StringBuilder("export PATH=\"${PATH:+$PATH:}\"" + Processes.quote(path) + "\n");
        unlessSet.forEach((name, value) ->
                script.append("[ -n \"${" + name + ":-}\" ] || export " + name + "=" + Processes.quote(value) + "\n"));
        always.forEach((name, value) -> script.append("export " + name + "=" + Processes.quote(value) + "\n"));
        return script + "exec " + Processes.commandLine(Lists.concat(List.of(command.toString()), arguments))
                + " \"$@\"\n";
    }

    /** cmd.exe reads a file in the console's code page, and gives many signs a meaning. So it gets no further than our launcher, which reads the last line. */
    private String asBatchFile(Path command) {
        ObjectNode settings = Json.object()
                .put("path", String.join(";", UserPaths.searchPath(environment)))
                .set("arguments", Json.array(arguments));
        unlessSet.forEach(settings.putObject("unless_set")::put);
        always.forEach(settings.putObject("environment")::put);
        return "@\"" + inAscii(command) + "\" --shim \"%~f0\" %*\r\n@exit /b %ERRORLEVEL%\r\n" + Json.text(settings)
                + "\r\n";
    }

    /** A user's name need not be ASCII, but the variables that hold their folders are. */
    private String inAscii(Path command) {
        String spelled = Stream.of("APPDATA", "LOCALAPPDATA", "USERPROFILE")
                .filter(name -> environment.containsKey(name) && command.startsWith(environment.getOrDefault(name, "")))
                .map(name -> "%" + name + "%\\"
                        + Path.of(environment.getOrDefault(name, ""))
                                .relativize(command)
                                .toString()
                                .replace("%", "%%"))
                .findFirst()
                .orElse(command.toString().replace("%", "%%"));
        if (!spelled.matches("\\p{ASCII}*")) {
            throw new UserError("a batch file cannot name " + command
                    + ". Install codex-bridge in a folder whose name is plain ASCII.");
        }
        return spelled;
    }

    private static String whole(Path path) {
        return path.toAbsolutePath().normalize().toString();
    }
}
