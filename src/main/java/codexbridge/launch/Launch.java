package codexbridge.launch;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** One run of Codex through an adapter. Its files exist from construction until it is closed. */
public final class Launch implements AutoCloseable {
    private final Selection selection;
    private final Path codexHome;
    private final TemporaryProfile profile;

    public Launch(Path codexHome, Selection selection, String baseUrl, SavedState state) {
        this.selection = selection;
        this.codexHome = codexHome;
        this.profile = TemporaryProfile.create(codexHome, selection, baseUrl, state);
    }

    /** Clears up after launches that were killed. Call it before reading {@code state}, which it may add to. */
    public static void sweep(Path codexHome, SavedState state) {
        TemporaryProfile.sweep(codexHome, state);
    }

    public static String newToken() {
        byte[] random = new byte[24];
        new SecureRandom().nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** Codex for a command that needs no adapter. */
    public static ProcessBuilder standalone(Codex codex, CodexArguments arguments, ChildEnvironment environment) {
        return command(codex, List.of(), arguments, environment);
    }

    /** Words as a POSIX shell must be given them. */
    public static String commandLine(List<String> words) {
        return words.stream().map(Commands::quote).collect(joining(" "));
    }

    public ProcessBuilder command(Codex codex, CodexArguments arguments, ChildEnvironment environment, String token) {
        // Without the -c, a Codex that lost the profile would silently fall back to the user's own provider.
        List<String> ours =
                new ArrayList<>(List.of("-p", profile.name(), "-c", "model_provider=" + CodexProfile.PROVIDER_ID));
        if (!arguments.has("--no-daemon")) {
            ours.add(0, "--no-daemon");
        }
        // A trusted project's config would override the profile's model and effort.
        ours.addAll(List.of("-c", CodexProfile.EFFORT + "=" + selection.codexEffort()));
        if (arguments.model().isEmpty()) {
            ours.add("--model=" + selection.name());
        }
        ProcessBuilder builder = command(codex, ours, arguments, environment);
        builder.environment().put("CODEX_HOME", codexHome.toString());
        builder.environment().put(CodexProfile.TOKEN_VARIABLE, token);
        return builder;
    }

    /** For when Codex did not end by itself. */
    public void endLeftovers() {
        profile.endUsers();
    }

    @Override
    public void close() {
        profile.close();
    }

    private static ProcessBuilder command(
            Codex codex, List<String> ours, CodexArguments arguments, ChildEnvironment environment) {
        List<String> command = Stream.of(codex.command(), ours, arguments.all())
                .flatMap(List::stream)
                .toList();
        ProcessBuilder builder =
                new ProcessBuilder(ExactArguments.of(command, arguments.all().size()));
        environment.applyTo(builder);
        return builder;
    }
}
