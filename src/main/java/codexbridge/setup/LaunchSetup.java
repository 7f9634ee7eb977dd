package codexbridge.setup;

import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.Foreground;
import codexbridge.codex.UserConfig;
import codexbridge.config.FolderTie;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.destination.ConversationFiles;
import codexbridge.destination.MemoryGuard;
import codexbridge.launch.LaunchRequest;
import codexbridge.launch.Launcher;
import codexbridge.provider.Secrets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the command line of a launch to a running Codex: a plain one if that is what it means, and else one behind the adapter. */
public final class LaunchSetup {
    private final Context context;
    private final LaunchOptions options;
    private final CodexArguments arguments;

    public LaunchSetup(Context context, LaunchOptions options) {
        this.options = options;
        this.arguments = options.arguments();
        this.context = context.with(context.home().workingIn(arguments.folder()));
    }

    /** Returns Codex's exit status. */
    public int run() throws InterruptedException {
        Home home = context.home();
        if (arguments.isStandalone()) {
            return runPlain(
                    List.of(),
                    arguments,
                    new ProviderSetup(home)
                            .providers(options.providers(), false)
                            .secrets());
        }
        UserConfig config = new UserConfig(UserPaths.codexHome(home.environment()), arguments.profile());
        ConversationFiles records = new ConversationFiles(home, config.codexHome());
        Resumption resumption = Resumption.find(
                        arguments, options.continues(), home.projectFolder(), config.codexHome(), records)
                .orElse(null);
        List<FolderTie> limits = home.ties()
                .limitsOf(Stream.of(
                                List.of(home.projectFolder()),
                                arguments.addedFolders().stream()
                                        .map(home.projectFolder()::resolve)
                                        .toList(),
                                resumption == null ? List.<Path>of() : resumption.folders())
                        .flatMap(List::stream)
                        .toList());
        if (config.profileSetsProvider()
                && !namesOurs()
                && (resumption == null || !resumption.session().isOurs())) {
            return runUsersProfile(resumption, limits);
        }
        if (arguments.asksForMemories() && !home.settings().allowsMemories()) {
            throw new UserError(MemoryGuard.REMEDY);
        }
        LaunchRequest request = new Destinations(context, options, limits, resumption, records).request(config);
        return new Launcher(context.console(), Foreground::new).run(request).status();
    }

    private boolean namesOurs() {
        ProviderFlags flags = options.providers();
        return !flags.words().isEmpty() || context.home().settings().routes().containsKey(flags.model());
    }

    /** The user's Codex profile has a provider of its own, and gets those of our flags that Codex has too. */
    private int runUsersProfile(@Nullable Resumption resumption, List<FolderTie> limits) throws InterruptedException {
        String provider = "the provider of your Codex profile " + arguments.profile();
        if (!limits.isEmpty()) {
            throw new UserError(limits.get(0).refusalOf(provider));
        }
        ProviderFlags flags = options.providers();
        List<String> ours = flags.withModel("").asArguments();
        if (!List.of("--search").containsAll(ours)) {
            throw new UserError(ours.get(0).split("=", 2)[0] + " does nothing for " + provider
                    + ". Leave it out, or name one of our providers.");
        }
        List<String> words = Stream.of(
                        List.of("-p", arguments.profile()),
                        ProviderFlags.flag("--model", flags.model()),
                        ProviderFlags.flag(
                                "-c", options.effort().isEmpty() ? "" : CodexConfig.EFFORT + "=" + options.effort()),
                        ours)
                .flatMap(List::stream)
                .toList();
        String notice = "plain Codex runs, on " + provider + ". To use one of ours instead, name it.";
        context.say(notice);
        CodexArguments plain = resumption != null && options.continues()
                ? arguments.resuming().takingUp(resumption.session().id(), true)
                : arguments;
        // That provider may well need a key that we would hide.
        int status = runPlain(words, plain, Secrets.NONE);
        if (context.interactive() && arguments.isFullScreen()) {
            context.say(notice.replace(" runs,", " ran,"));
        }
        return status;
    }

    private int runPlain(List<String> flags, CodexArguments plain, Secrets hidden) throws InterruptedException {
        ChildEnvironment environment = new ChildEnvironment(hidden, options.passEnv());
        ProcessBuilder codex = Codex.find(context.environment(), environment).process(flags, plain, environment);
        return new Foreground().run(codex, !plain.isStandalone() && plain.isFullScreen(), process -> {});
    }
}
