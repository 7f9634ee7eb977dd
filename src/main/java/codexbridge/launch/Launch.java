package codexbridge.launch;

import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.ExactArguments;
import codexbridge.codex.Foreground;
import codexbridge.codex.UserConfig;
import codexbridge.editor.AppServerGuard;
import codexbridge.editor.AppServerProxy;
import codexbridge.provider.ModelChoice;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** One run of Codex through an adapter. Its files exist from construction until it is closed. */
public final class Launch implements AutoCloseable {
    private final Path codexHome;
    private final CodexArguments arguments;
    private final ChildEnvironment environment;
    private final TemporaryProfile profile;
    private final ModelKeeper keeper;

    public Launch(
            UserConfig config,
            OptionalTools optionalTools,
            ModelSelection selection,
            CodexArguments arguments,
            ChildEnvironment environment,
            String baseUrl,
            SavedState state) {
        this.codexHome = config.codexHome();
        this.arguments = arguments;
        this.environment = environment;

        this.profile = TemporaryProfile.create(
                codexHome, config, selection, optionalTools, baseUrl, environment.blankIn(System.getenv()), state);

        this.keeper = new ModelKeeper(selection, arguments, codexHome, profile::current);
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

    /** The model and effort that the adapter is to give a request of this Codex. */
    public ModelChoice steer(ModelChoice asked) {
        // Overrides are beyond the reach of a project.
        return arguments.isAppServer() ? asked : keeper.steer(asked);
    }

    /** Returns Codex's exit status. {@code deadEnd} is the address for what an editor's Codex would send to OpenAI. */
    public int run(Codex codex, String token, String deadEnd, Foreground foreground) throws InterruptedException {
        int status;
        if (arguments.isAppServer()) {
            AppServerProxy relay =
                    new AppServerProxy(new AppServerGuard(codexHome, profile.choice(), profile::keepChoice));
            ProcessBuilder command = command(codex, token, profile.overrides(deadEnd));
            status = foreground.run(command.redirectError(ProcessBuilder.Redirect.INHERIT), false, relay::connect);
            relay.finish();
        } else {
            status = foreground.run(command(codex, token), !arguments.isExec());
        }
        if (Foreground.isSignalled(status)) {
            profile.endUsers();
        }
        return status;
    }

    public ProcessBuilder command(Codex codex, String token) {
        List<String> ours = new ArrayList<>(profile.flags());
        if (!arguments.has("--no-daemon")) {
            ours.add(0, "--no-daemon");
        }
        ours.addAll(keeper.flags());
        return command(codex, token, ours);
    }

    private ProcessBuilder command(Codex codex, String token, List<String> ours) {
        ProcessBuilder builder = command(codex, ours, arguments, environment);
        builder.environment().put("CODEX_HOME", codexHome.toString());
        builder.environment().put(CodexProfile.TOKEN_VARIABLE, token);
        return builder;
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
