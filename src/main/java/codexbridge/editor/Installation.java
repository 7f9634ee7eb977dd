package codexbridge.editor;

import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Where this program is installed. */
final class Installation {
    private static final String COMMAND = Windows.IS_HERE ? "codex-bridge.cmd" : "codex-bridge";
    private static final Path FOLDER = Path.of(System.getProperty("java.class.path"))
            .toAbsolutePath()
            .resolve("../..")
            .normalize();

    private Installation() {}

    static boolean hasOwnJava() {
        return Files.isDirectory(FOLDER.resolve("runtime"));
    }

    /** Our command, by a name that outlasts an upgrade: the link that npm makes, or the one to install.sh's current release. */
    static Path command(Map<String, String> environment) {
        Path own = (String.valueOf(FOLDER.getFileName()).startsWith("release.")
                        ? FOLDER.resolveSibling("current")
                        : FOLDER)
                .resolve("bin")
                .resolve(COMMAND);
        if (!Files.exists(FOLDER.resolve("package.json"))) {
            return own;
        }
        // Other package managers keep their links elsewhere, in a folder on PATH.
        Path npms = FOLDER.resolve(Windows.IS_HERE ? "../.." : "../../../bin").normalize();
        return Stream.concat(Stream.of(npms.toString()), UserPaths.searchPath(environment).stream())
                .map(folder -> new File(folder, COMMAND))
                .filter(file -> file.isAbsolute() && file.isFile())
                .map(File::toPath)
                .findFirst()
                .orElse(own);
    }
}
