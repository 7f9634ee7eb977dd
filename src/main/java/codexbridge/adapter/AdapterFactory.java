package codexbridge.adapter;

import static java.util.Objects.requireNonNull;

import codexbridge.base.DaemonThreads;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.demo.DemoServer;
import codexbridge.discovery.Discovery;
import codexbridge.gateway.Gatekeeper;
import codexbridge.gateway.Gateway;
import codexbridge.gateway.LaunchOverrides;
import codexbridge.gateway.Preloader;
import codexbridge.gateway.Safeguards;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.RequestLog;
import codexbridge.provider.Model;
import codexbridge.provider.ModelFacts;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.server.ListenAddress;
import codexbridge.server.Listener;
import codexbridge.server.Server;
import codexbridge.turn.Cancellation;
import codexbridge.turn.TurnClock;
import codexbridge.upstream.Upstream;
import codexbridge.usage.Budget;
import codexbridge.usage.UsageFile;
import codexbridge.usage.UsageWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts an adapter together, for every command that needs one. */
public final class AdapterFactory {
    private final Home home;
    private final Upstream upstream;
    private final Discovery discovery;
    private final Consumer<String> say;
    private volatile boolean started;

    public AdapterFactory(Home home, Consumer<String> say) {
        this.home = home;
        this.upstream = new Upstream(home.networkEnvironment());
        this.say = say;
        this.discovery = new Discovery(upstream, home.folder().resolve("cache"), line -> {
            if (!started) {
                say.accept(line);
            }
        });
    }

    public Discovery discovery() {
        return discovery;
    }

    /** A private adapter that keeps and logs nothing. {@code toolTypes} is null for no such list. */
    public static Server bare(Routing providers, @Nullable List<String> toolTypes, String token, Upstream upstream) {
        return new Server(
                new Gateway(
                        providers,
                        ModelFacts.NONE,
                        upstream,
                        RequestLog.silent(),
                        new Safeguards(Gatekeeper.OPEN, toolTypes, Map::of, Budget.NONE),
                        LaunchOverrides.NONE,
                        new PromptCaches(null, TurnClock.SYSTEM)),
                ListenAddress.PRIVATE.bind(),
                List.of(token));
    }

    /** With the demo server started, if any provider is the scripted one. It lives as long as the process. */
    public static Routing withDemo(Routing providers) {
        Routing result = providers;
        for (Profile profile : providers.profiles().values()) {
            if (profile.scripted()) {
                result = result.with(profile.withBaseUrl(new DemoServer().baseUrl()));
            }
        }
        return result;
    }

    /** With a model for every active provider, from its server if need be. One that has none is left to {@code onFailure}. */
    public Routing withModels(Routing providers, Consumer<UserError> onFailure) {
        Routing result = providers;
        for (Profile profile : providers.activeProfiles()) {
            try {
                result = result.with(discovery.withModel(profile));
            } catch (UserError failure) {
                onFailure.accept(failure);
            }
        }
        return result;
    }

    /** Starts serving. From here on the terminal may be Codex's, so waits go unmentioned. */
    public Adapter start(
            Routing providers,
            ModelFacts facts,
            LaunchOverrides overrides,
            Safeguards safeguards,
            LogSettings logging,
            Listener listener,
            List<String> keys) {
        started = true;
        UsageWriter usage = new UsageWriter(new UsageFile(home.folder()));
        boolean keepsUsage = home.settings().keepsUsage();
        RequestLog log = logging.open((model, used) -> {
            Profile profile = providers.profiles().get(Routing.prefixOf(model));
            // A script's tokens are made up.
            if (keepsUsage && (profile == null || !profile.scripted())) {
                usage.add(model, used);
            }
        });
        PromptCaches caches = new PromptCaches(
                overrides.isOfALaunch() ? home.folder().resolve("cache/threads") : null, TurnClock.SYSTEM);
        Server server =
                new Server(new Gateway(providers, facts, upstream, log, safeguards, overrides, caches), listener, keys);
        prepareFirstTurn(server, providers);
        inBackground(() -> requireNonNull(safeguards.keys().get()));
        return new Adapter(server, usage, say);
    }

    /** Uses the time before the first request to take the server, the connection and the translation through their first steps. */
    private void prepareFirstTurn(Server server, Routing providers) {
        inBackground(() -> {
            // Without the environment, so that no proxy is asked for our own address.
            new Upstream(Map.of())
                    .send(
                            new Upstream.Query(
                                    server.baseUrl() + "/health",
                                    Map.of("connection", "close"),
                                    null,
                                    Duration.ofSeconds(5)),
                            new Cancellation())
                    .close();
            for (Model model :
                    providers.resolve(providers.defaultName()).stream().limit(1).toList()) {
                if (model.profile().problem() == null) {
                    Preloader.of(model);
                    upstream.prepare(
                            model.profile().baseUrl(),
                            model.profile().connection().timeout(),
                            model.profile().connection().proxy());
                }
            }
        });
    }

    static void inBackground(Runnable work) {
        Thread thread = DaemonThreads.thread("prepare", work);
        // The first real request meets the same trouble, and reports it.
        thread.setUncaughtExceptionHandler((failed, trouble) -> {});
        thread.start();
    }
}
