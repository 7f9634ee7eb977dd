package codexbridge.cli;

import codexbridge.base.DaemonThreads;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.demo.DemoServer;
import codexbridge.discovery.Discovery;
import codexbridge.doctor.Doctor;
import codexbridge.gateway.Gateway;
import codexbridge.gateway.Preloader;
import codexbridge.gateway.Steering;
import codexbridge.gateway.log.RequestLog;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.server.ListenAddress;
import codexbridge.server.Listener;
import codexbridge.server.Server;
import codexbridge.turn.Cancellation;
import codexbridge.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Puts an adapter together, for every command that needs one. */
public final class AdapterFactory {
    private final Home home;
    private final Upstream upstream;
    private final Discovery discovery;
    private volatile Consumer<String> progress;

    AdapterFactory(Context context) {
        this.home = context.home();
        this.upstream = new Upstream(home.environment());
        this.progress = context::say;
        this.discovery = new Discovery(upstream, home.folder().resolve("cache"), line -> progress.accept(line));
    }

    Discovery discovery() {
        return discovery;
    }

    /** Private adapters with no settings but their providers. */
    static Doctor.Adapters adapters(Map<String, String> environment) {
        Upstream shared = new Upstream(environment);
        return (providers, token) -> new Server(
                new Gateway(providers, model -> model, shared, RequestLog.silent(), null, Steering.NONE),
                new Listener(ListenAddress.PRIVATE.host(), ListenAddress.PRIVATE.port()),
                List.of(token));
    }

    /** With the demo server started, if any provider is the scripted one. It lives as long as the process. */
    static Routing withDemo(Routing providers) {
        Routing result = providers;
        for (Profile profile : providers.profiles().values()) {
            if (profile.scripted()) {
                result = result.with(profile.withBaseUrl(new DemoServer().baseUrl()));
            }
        }
        return result;
    }

    /** With a model for every active provider, from its server if need be. One that has none is left to {@code onFailure}. */
    Routing withModels(Routing providers, Consumer<UserError> onFailure) {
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

    /** From here on the terminal may be Codex's, so waits go unmentioned. */
    Server start(
            Routing providers,
            UnaryOperator<Model> facts,
            RequestLog log,
            Steering steering,
            Listener listener,
            List<String> keys) {
        progress = line -> {};
        return new Server(
                new Gateway(providers, facts, upstream, log, home.settings().toolTypes(), steering), listener, keys);
    }

    /** Sets up the server's machinery on another core, while this thread reads flags and profiles. */
    public static void prepareServer() {
        inBackground(Listener::preload);
    }

    /** Uses the time before the first request to take the server, the connection and the translation through their first steps. */
    void prepareFirstTurn(Server server, Routing providers) {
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
                    upstream.prepare(model.profile().baseUrl(), model.profile().timeout());
                }
            }
        });
    }

    private static void inBackground(Runnable work) {
        Thread thread = DaemonThreads.thread("prepare", work);
        // The first real request meets the same trouble, and reports it.
        thread.setUncaughtExceptionHandler((failed, trouble) -> {});
        thread.start();
    }
}
