package codexbridge.codex;

import codexbridge.base.Windows;
import codexbridge.files.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The Codex that npm has installed at {@code root}. Its {@code bin/codex.js} only finds the native {@code program} and sets two
 * variables, so a launch does that itself, and saves the start of Node.js.
 */
record NpmPackage(Path root, Path program) {
    /** The script tells Codex of these managers by rules of its own, so there it stays in between. */
    private static final Pattern OF_ANOTHER_MANAGER = Pattern.compile("/\\.pnpm/|/\\.bun/|/packages/@openai/");

    /** Empty unless {@code file} leads to that script, and the program for this machine is beside it. */
    static Optional<NpmPackage> behind(Path file) {
        Path script = Folders.real(file);
        if (Windows.IS_HERE
                || !script.endsWith("node_modules/@openai/codex/bin/codex.js")
                || OF_ANOTHER_MANAGER.matcher(script.toString()).find()) {
            return Optional.empty();
        }
        Path root = script.resolve("../..").normalize();
        boolean isMac = System.getProperty("os.name").startsWith("Mac");
        boolean isArm = System.getProperty("os.arch").equals("aarch64");
        String platform = "codex-" + (isMac ? "darwin" : "linux") + (isArm ? "-arm64" : "-x64");
        String target = (isArm ? "aarch64" : "x86_64") + (isMac ? "-apple-darwin" : "-unknown-linux-musl");
        for (Path folder : List.of(root.resolve("node_modules/@openai/" + platform), root.resolveSibling(platform))) {
            Path program = folder.resolve("vendor/" + target + "/bin/codex");
            if (Files.isExecutable(program)) {
                return Optional.of(new NpmPackage(root, program));
            }
        }
        return Optional.empty();
    }

    void describeIn(Map<String, String> environment) {
        environment.keySet().removeIf(name -> name.startsWith("CODEX_MANAGED_BY_"));
        environment.put("CODEX_MANAGED_BY_NPM", "1");
        environment.put("CODEX_MANAGED_PACKAGE_ROOT", root.toString());
    }
}
