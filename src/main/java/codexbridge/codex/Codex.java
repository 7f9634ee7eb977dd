package codexbridge.codex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.LauncherScript;
import codexbridge.base.Lists;
import codexbridge.base.Processes;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.base.Windows;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An installed Codex.
 *
 * @param command what starts it
 * @param fingerprint changes whenever it is replaced, or a program before it on PATH is, or the oldest that we support is
 * @param said what it printed for its version; null if it was not asked, having passed with this fingerprint before
 */
public record Codex(
        Path file,
        List<String> command,
        String fingerprint,
        @Nullable String said) {
    /** What we say when we are started in the place of Codex. */
    public static final String CALLS_US =
            "codex-bridge: the codex on PATH is a script that calls codex-bridge. Put the real Codex on PATH too, or make the script an alias.";

    public static final String SHIM_HEAD = Windows.IS_HERE
            ? "@rem Written by codex-bridge shim, which may write it again.\r\n"
            : "#!/bin/sh\n# Written by codex-bridge shim, which may write it again.\n";

    private static final String OLDEST = "0.169.0";
    private static final String INSTALL = "npm install -g @openai/codex";
    private static final Pattern VERSION = Pattern.compile("(\\d{1,6})\\.(\\d{1,6})\\.(\\d{1,6})");

    /** As {@link #find(Map, ChildEnvironment, String)}, with no earlier finding. */
    public static Codex find(Map<String, String> environment, ChildEnvironment child) {
        return find(environment, child, "");
    }

    /**
     * The one that a shim names, else the first on PATH, else the one that the installer put beside us. A script that leads back
     * to us is passed over. Asking takes a good part of a launch, so those of the {@code checked} fingerprint are not asked again.
     */
    public static Codex find(Map<String, String> environment, ChildEnvironment child, String checked) {
        String fingerprint = OLDEST;
        String passedOver = "";
        for (Path file : candidates(environment)) {
            Optional<List<String>> command = file.toString().endsWith(".cmd")
                    ? BatchWrapper.commandOf(file, environment)
                    : Optional.of(List.of(NpmPackage.behind(file)
                            .map(NpmPackage::program)
                            .orElse(file)
                            .toString()));
            if (command.isEmpty()) {
                passedOver = ", and " + file + " leads to no codex.js and node.exe";
                continue;
            }
            fingerprint += "|" + file
                    + identityOf(Path.of(command.get().get(command.get().size() - 1)));
            if (fingerprint.equals(checked)) {
                return new Codex(file, command.get(), fingerprint, null);
            }
            String said = checked.startsWith(fingerprint + "|") ? CALLS_US : askForVersion(command.get(), child);
            if (!said.contains(CALLS_US)) {
                return new Codex(file, command.get(), fingerprint, said);
            }
            passedOver = ", and " + file + " only calls codex-bridge";
        }
        throw new UserError(127, "Codex is not on PATH" + passedOver + ". Install it with: " + INSTALL, null);
    }

    /** Throws a {@link UserError} if nothing goes by Codex's name. It starts no program. */
    public static void requireInstalled(Map<String, String> environment) {
        if (candidates(environment).isEmpty()) {
            throw new UserError(127, "Codex is not on PATH. Install it with: " + INSTALL, null);
        }
    }

    private static List<Path> candidates(Map<String, String> environment) {
        // A host may put a Codex of its own first on PATH, and that may be too old.
        String ofShim =
                requireNonNullElse(new File(environment.getOrDefault(LauncherScript.SHIM_CODEX, "")).getParent(), "");
        List<String> names = Windows.IS_HERE ? List.of("codex.exe", "codex.cmd") : List.of("codex");
        return Stream.of(
                        List.of(ofShim),
                        UserPaths.searchPath(environment),
                        List.of(System.getProperty("codexbridge.codex.dir", "")))
                .flatMap(List::stream)
                .filter(folder -> !folder.isEmpty())
                .flatMap(folder -> names.stream().map(name -> new File(folder, name).getAbsoluteFile()))
                .filter(file -> file.isFile() && file.canExecute() && !isShim(file.toPath()))
                .map(File::toPath)
                .distinct()
                .toList();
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

    /** This Codex with our flags before the user's arguments, on our own input and output. */
    public ProcessBuilder process(List<String> ours, CodexArguments arguments, ChildEnvironment environment) {
        List<String> words =
                Stream.of(command, ours, arguments.all()).flatMap(List::stream).toList();
        ProcessBuilder builder =
                new ProcessBuilder(ExactArguments.of(words, arguments.all().size()));
        environment.applyTo(builder);
        NpmPackage.behind(file).ifPresent(npm -> npm.describeIn(builder.environment()));
        LauncherScript.markAsCodex(builder.environment(), Lists.concat(ours, arguments.all()));
        return builder.inheritIO();
    }

    /** The catalog of models that is built into it, which it prints offline; a missing node if it does not. */
    public JsonNode bundledModels(ChildEnvironment environment) {
        ProcessBuilder builder = process(
                        List.of("debug", "models", "--bundled"), new CodexArguments(List.of()), environment)
                .redirectInput(ProcessBuilder.Redirect.PIPE)
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        return Json.parse(Processes.output(builder));
    }

    private static String identityOf(Path program) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(program, BasicFileAttributes.class);
            return "|" + attributes.size() + "|" + attributes.lastModifiedTime().toMillis() + "|"
                    + attributes.creationTime().toMillis() + "|" + attributes.fileKey();
        } catch (IOException e) {
            throw UserError.cannot("read", program, e);
        }
    }

    private static String askForVersion(List<String> command, ChildEnvironment environment) {
        ProcessBuilder builder = new ProcessBuilder(Lists.append(command, "--version"));
        environment.applyTo(builder);
        LauncherScript.markAsCodex(builder.environment(), List.of());
        return Processes.output(builder.redirectErrorStream(true));
    }

    /** The version that Codex has told. Throws a {@link UserError} for one that is too old. */
    public String supportedVersion() {
        String output = requireNonNull(said);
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
