package codexbridge.testing;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Wait.until;

import codexbridge.config.CurrentSettings;
import codexbridge.config.Home;
import codexbridge.config.RoutingLoader;
import codexbridge.config.SearchLoader;
import codexbridge.config.Settings;
import codexbridge.config.VisionLoader;
import codexbridge.discovery.Discovery;
import codexbridge.gateway.Gatekeeper;
import codexbridge.gateway.Gateway;
import codexbridge.gateway.LaunchOverrides;
import codexbridge.gateway.Safeguards;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.RequestLog;
import codexbridge.provider.ModelFacts;
import codexbridge.provider.Routing;
import codexbridge.server.Listener;
import codexbridge.server.Server;
import codexbridge.turn.Cancellation;
import codexbridge.turn.TurnClock;
import codexbridge.upstream.Upstream;
import codexbridge.usage.Budget;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.xnio.IoUtils;

/** Real adapters in this process, on real sockets, with a scratch home and the simulated providers behind them. */
public final class Bridge implements AutoCloseable, AfterEachCallback {
    public final Folder folder = Folder.create();
    public final Map<String, String> environment = new HashMap<>(Map.of(
            "CODEX_BRIDGE_HOME", folder.path().toString(), "HOME", folder.path().toString(), "TEST_KEY", Provider.KEY));
    public final List<String> log = Collections.synchronizedList(new ArrayList<>());
    public Server server;
    /** Whether adapters ask providers about their models, as the commands' do. */
    public boolean asksForLists;

    /** As a launch would give it. */
    public LaunchOverrides overrides = LaunchOverrides.NONE;

    public Gatekeeper gatekeeper = Gatekeeper.OPEN;
    public Budget budget = Budget.NONE;

    /** The clock by which adapters judge their connections. */
    public LongSupplier nanoTime = System::nanoTime;

    /** The time of day of the adapters. It stands still, and a wait for an outage moves it on at once. */
    public final AtomicLong millis = new AtomicLong();

    /** As a launch would give it; null for a server. */
    public Path threadFolder;

    private final List<Runnable> cleanUps = new ArrayList<>();

    /** A simulator, and a profile of the same name for it with {@code settings} added. */
    public Provider provider(String name, String settings) {
        return provider(name, settings, Provider.of(name));
    }

    public Provider provider(String name, String settings, Provider provider) {
        cleanUps.add(provider::close);
        folder.write("profiles/" + name + ".toml", provider.profile(name, settings));
        return provider;
    }

    public Provider provider(String name) {
        return provider(name, "");
    }

    public Home home() {
        return new Home(environment, folder.resolve("project"));
    }

    public Routing providers(String model, String... names) {
        return RoutingLoader.load(home(), List.of(names), model, object("{}"));
    }

    /** Starts an adapter that shares nothing with earlier ones. */
    public Api start(String... names) {
        Settings settings = home().settings();
        Gateway gateway = new Gateway(
                VisionLoader.load(home(), SearchLoader.load(home(), providers("", names), ""), ""),
                asksForLists ? new Discovery(new Upstream(environment), null, line -> {})::informed : ModelFacts.NONE,
                new Upstream(home().networkEnvironment(), nanoTime),
                new RequestLog(log::add, null, true, (model, used) -> {}),
                new Safeguards(
                        gatekeeper,
                        settings.toolTypes(),
                        new CurrentSettings(home(), folder.resolve("codex"))::keys,
                        budget),
                overrides,
                new PromptCaches(threadFolder, new TurnClock() {
                    @Override
                    public long millis() {
                        return millis.get();
                    }

                    @Override
                    public void pause(Duration time, Cancellation turn) {
                        millis.addAndGet(time.toMillis());
                    }
                }));
        server = new Server(gateway, new Listener("127.0.0.1", 0), settings.serverKeys());
        cleanUps.add(0, server::stop);
        return new Api(server.baseUrl(), List.of());
    }

    /** An address that refuses connections. Its port stays taken, so that no other test's server can get it. */
    public String deadAddress() throws IOException {
        Socket unlistening = new Socket();
        cleanUps.add(() -> IoUtils.safeClose(unlistening));
        unlistening.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        return "http://127.0.0.1:" + unlistening.getLocalPort();
    }

    /** A request is logged just after its answer has gone out. */
    public void awaitLog(String text) {
        until("the log says " + text, () -> List.copyOf(log).toString().contains(text));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        close();
    }

    @Override
    public void close() {
        cleanUps.forEach(Runnable::run);
        folder.close();
    }
}
