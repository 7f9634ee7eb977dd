package codexbridge.bench;

import static codexbridge.testing.Vocabulary.json;

import codexbridge.base.Processes;
import codexbridge.testing.Folder;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A running bridge in a scratch home of its own, which serves the model {@code bench/m}. */
final class Contender implements AutoCloseable {
    final int port;
    final double readyMillis;

    final Folder home;
    private final Process process;

    private Contender(Folder home, int port, String health, String javaOptions, String... command) throws Exception {
        this.home = home;
        this.port = port;
        ProcessBuilder builder = inHome(home, command);
        builder.environment().merge("CODEX_BRIDGE_JAVA_OPTS", javaOptions, (given, more) -> given + " " + more);
        long start = System.nanoTime();
        process = builder.start();
        while (!answers(health)) {
            if (!process.isAlive() || System.nanoTime() - start > TimeUnit.MINUTES.toNanos(1)) {
                throw new IllegalStateException(command[0] + " did not start:\n" + home.read("output"));
            }
            Thread.sleep(4);
        }
        readyMillis = (System.nanoTime() - start) / 1e6;
    }

    static Contender ours(Path work, InstantProvider provider, String javaOptions) throws Exception {
        int port = freePort();
        return new Contender(
                homeWithOurProfile(provider),
                port,
                "/health",
                javaOptions,
                work + "/prefix/bin/codex-bridge",
                "serve",
                "--provider",
                "bench",
                "--listen",
                "127.0.0.1:" + port);
    }

    static Contender theirs(Path work, InstantProvider provider) throws Exception {
        return theirs(work, "openai-chat", provider.baseUrl(), "m");
    }

    static Contender theirs(Path work, String adapter, String baseUrl, String model) throws Exception {
        int port = freePort();
        Folder home = Folder.create();
        home.write(
                "opencodex/config.json",
                json("{port: " + port + ", defaultProvider: 'bench', providers: {bench: {adapter: '" + adapter
                                + "', baseUrl: '" + baseUrl
                                + "', apiKey: 'bench-key', allowPrivateNetwork: true, liveModels: false, models: ['"
                                + model + "']}}}")
                        .toString());
        Path modules = work.resolve("npm/node_modules");
        return new Contender(
                home,
                port,
                "/healthz",
                "",
                modules + "/@oven/bun-linux-x64/bin/bun",
                modules + "/@bitkyc08/opencodex/src/cli/index.ts",
                "start");
    }

    static Folder homeWithOurProfile(InstantProvider provider) {
        Folder home = Folder.create();
        home.write(
                ".config/codex-bridge/profiles/bench.toml",
                "extends = 'deepseek'\nbase_url = '" + provider.baseUrl() + "'\napi_key = 'bench-key'\nmodel = 'm'");
        return home;
    }

    /** The output goes to the file {@code output}. */
    static ProcessBuilder inHome(Folder home, String... command) {
        Path codexHome = Files.exists(home.resolve(".codex"))
                ? home.resolve(".codex")
                : home.write(".codex/config.toml", "").getParent();
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.path().toFile())
                .redirectInput(new File("/dev/null"))
                .redirectErrorStream(true)
                .redirectOutput(home.resolve("output").toFile());
        builder.environment().keySet().retainAll(List.of("PATH", "JAVA_HOME", "CODEX_BRIDGE_JAVA_OPTS"));
        builder.environment()
                .putAll(Map.of(
                        "HOME",
                        home.path().toString(),
                        "CODEX_HOME",
                        codexHome.toString(),
                        "OPENCODEX_HOME",
                        home.resolve("opencodex").toString()));
        return builder;
    }

    /** A figure of /proc/PID/status, summed over the process and its descendants. */
    long status(String field) {
        return Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .mapToLong(each -> {
                    try {
                        return Long.parseLong(Files.readString(Path.of("/proc/" + each.pid() + "/status"))
                                .replaceFirst("(?s).*\n" + field + ":\\s*(\\d+).*", "$1"));
                    } catch (IOException | NumberFormatException ended) {
                        return 0;
                    }
                })
                .sum();
    }

    @Override
    public void close() {
        Processes.kill(process.toHandle());
        process.onExit().join();
        home.close();
    }

    private boolean answers(String health) {
        try (Http http = Http.connect(port)) {
            return http.exchange("GET " + health, new byte[0], OutputStream.nullOutputStream());
        } catch (IOException notYet) {
            return false;
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }
}
