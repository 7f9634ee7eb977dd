package codexbridge.codex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.LauncherScript;
import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An installed Codex; {@code command} is what starts it. */
public record Codex(Path file, List<String> command) {

    public static final String SHIM_HEAD = Windows.IS_HERE
            ? "@rem Written by codex-bridge shim, which may write it again.\r\n"
            : "#!/bin/sh\n# Written by codex-bridge shim, which may write it again.\n";

    private static final String OLDEST = "0.169.0";
    private static final String INSTALL = "npm install -g @openai/codex";
    private static final Pattern VERSION = Pattern.compile("(\\d{1,6})\\.(\\d{1,6})\\.(\\d{1,6})");

    /** The one that a shim names, else the first on PATH, else the one that the installer put beside us. */
    public static Codex find(Map<String, String> environment) {
        List<String> folders = new ArrayList<>(UserPaths.searchPath(environment));
        folders.add(System.getProperty("codexbridge.codex.dir", ""));
        // A host may put a Codex of its own first on PATH, and that may be too old.
        folders.add(
                0,
                requireNonNullElse(new File(environment.getOrDefault(LauncherScript.SHIM_CODEX, "")).getParent(), ""));
        String passedOver = "";
        for (String folder : folders) {
            for (String name : Windows.IS_HERE ? List.of("codex.exe", "codex.cmd") : List.of("codex")) {
                File file = new File(folder, name).getAbsoluteFile();
                if (!folder.isEmpty() && file.isFile() && file.canExecute() && !isShim(file.toPath())) {
                    Optional<List<String>> command = name.endsWith(".cmd")
                            ? BatchWrapper.commandOf(file.toPath(), environment)
                            : Optional.of(List.of(file.toString()));
                    if (command.isPresent()) {
                        return new Codex(file.toPath(), command.get());
                    }
                    passedOver = ", and " + file + " leads to no codex.js and node.exe";
                }
            }
        }
        throw new UserError(127, "Codex is not on PATH" + passedOver + ". Install it with: " + INSTALL, null);
    }

    /** Whether the file is one of our shims, which may well be on PATH under the name {@code codex}. */
    public static boolean isShim(Path file) {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(SHIM_HEAD.length()), UTF_8).equals(SHIM_HEAD);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /** The user's {@code CODEX_HOME}, which need not exist yet. */
    public static Path home(Map<String, String> environment) {
        String home = environment.getOrDefault("CODEX_HOME", "");
        return (home.isEmpty() ? UserPaths.home(environment).resolve(".codex") : UserPaths.expand(home, environment))
                .toAbsolutePath();
    }

    /** This Codex with our flags before the user's arguments, on our own input and output. */
    public ProcessBuilder process(List<String> ours, CodexArguments arguments, ChildEnvironment environment) {
        List<String> words =
                Stream.of(command, ours, arguments.all()).flatMap(List::stream).toList();
        ProcessBuilder builder =
                new ProcessBuilder(ExactArguments.of(words, arguments.all().size()));
        environment.applyTo(builder);
        return builder.inheritIO();
    }

    /** Changes whenever this Codex is replaced, or the oldest that we support is. */
    public String fingerprint() {
        try {
            BasicFileAttributes attributes =
                    Files.readAttributes(Path.of(command.get(command.size() - 1)), BasicFileAttributes.class);
            return OLDEST + "|" + file + "|" + attributes.size() + "|"
                    + attributes.lastModifiedTime().toMillis() + "|"
                    + attributes.creationTime().toMillis() + "|" + attributes.fileKey();
        } catch (IOException e) {
            throw UserError.cannot("read", file, e);
        }
    }

    /** Asks Codex for its version, and refuses one that is too old. */
    public String supportedVersion(ChildEnvironment environment) {
        ProcessBuilder builder = new ProcessBuilder(Lists.append(command, "--version"));
        environment.applyTo(builder);
        String output = Processes.output(builder.redirectErrorStream(true));
        Matcher version = VERSION.matcher(output.lines()
                .filter(line -> line.matches("(codex\\S* )?v?\\d.*"))
                .findFirst()
                .orElse(""));
        if (!version.find()) {
            throw new UserError("`" + file + " --version` gave no version: "
                    + output.lines().findFirst().orElse("no output") + "\nReinstall Codex with: " + INSTALL);
        }
        if (Arrays.compare(numbersOf(version.group()), numbersOf(OLDEST)) < 0) {
            throw new UserError("Codex " + version.group() + " at " + file + " is too old; " + OLDEST
                    + " or later is needed. Update it with: " + INSTALL + "@latest");
        }
        return version.group();
    }

    private static int[] numbersOf(String version) {
        return Arrays.stream(version.split("\\.")).mapToInt(Integer::parseInt).toArray();
    }
}
