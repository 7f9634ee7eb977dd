package codexbridge.setup;

import codexbridge.adapter.Adapter;
import codexbridge.adapter.AdapterFactory;
import codexbridge.adapter.LogSettings;
import codexbridge.base.UserError;
import codexbridge.base.UserPaths;
import codexbridge.config.CurrentSettings;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Readiness;
import codexbridge.destination.ConversationFiles;
import codexbridge.destination.ExportGuard;
import codexbridge.destination.FolderGuard;
import codexbridge.destination.MemoryGuard;
import codexbridge.gateway.Gatekeeper;
import codexbridge.gateway.LaunchOverrides;
import codexbridge.gateway.Safeguards;
import codexbridge.launch.ExportedProfile;
import codexbridge.provider.Routing;
import codexbridge.server.ListenAddress;
import codexbridge.usage.Budget;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Starts the adapter of {@code serve}, which has every route. */
public record ServerSetup(Context context) {
    /** {@code listen} is "" for the address in config.toml. */
    public Adapter start(ProviderFlags given, String listen, LogSettings logging) {
        Home home = context.home();
        ListenAddress address =
                ListenAddress.parse(listen.isEmpty() ? home.settings().listen() : listen);
        List<String> keys = home.settings().serverKeys();
        if (keys.isEmpty() && !address.isLoopback()) {
            throw new UserError("listening on " + address.host()
                    + " would let others spend your provider keys. Set keys under [server] in " + home.settingsFile()
                    + ".");
        }
        ProviderFlags flags = new StrayModelCheck(context, false)
                .checked(given, !given.words().isEmpty(), true);
        Routing named = Readiness.require(new ProviderSetup(home).withHelpers(flags, true), home.profiles());
        AdapterFactory factory = new AdapterFactory(home, context::say);
        Routing providers = factory.withModels(
                factory.discovery().withDescriber(AdapterFactory.withDemo(named)),
                failure -> context.say(String.valueOf(failure.getMessage())));
        Safeguards safeguards = safeguards(flags);
        return factory.start(
                providers,
                factory.discovery()::informed,
                LaunchOverrides.NONE,
                safeguards,
                logging,
                address.bind(),
                keys);
    }

    /** What the user should know of a server that has started. */
    public List<String> warnings(Routing providers) {
        Stream<String> unusable =
                providers.profiles().values().stream().flatMap(profile -> Stream.ofNullable(profile.problem()));
        return Stream.of(
                        unusable.map(problem -> "some routes will fail: " + problem),
                        context.home().keysFromProject(providers).stream(),
                        context.home().warnings().stream())
                .flatMap(lines -> lines)
                .toList();
    }

    private Safeguards safeguards(ProviderFlags flags) {
        Home home = context.home();
        Path codexHome = UserPaths.codexHome(home.environment());
        CurrentSettings current = new CurrentSettings(home, codexHome);
        Gatekeeper gatekeeper = new ExportGuard(
                        ExportedProfile.unmarkedModels(codexHome, home.profiles()),
                        new MemoryGuard(home.settings().allowsMemories()))
                .then(new FolderGuard(current::ties, new ConversationFiles(home, codexHome), flags));
        return new Safeguards(gatekeeper, home.settings().toolTypes(), current::keys, Budget.NONE);
    }
}
