package codexbridge.bench;

import static codexbridge.bench.Medians.interleaved;
import static codexbridge.bench.Medians.row;
import static codexbridge.testing.Wait.until;

import codexbridge.testing.Folder;
import codexbridge.testing.Host;
import codexbridge.testing.PrivateAuthority;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;
import javax.net.ServerSocketFactory;

/** Times whole commands: the quick ones beside a bare JVM, and launches beside plain Codex and beside the last release. */
record Commands(Path work) {
    private static final String ANSWER = InstantProvider.DELTA.strip();
    private static final String AUTHORITY = "ca.pem";
    private static final int LAUNCHES = 21;

    /** A bare JVM is one that runs an empty {@code main}. */
    void quick() throws Exception {
        String ours = work + "/prefix/bin/codex-bridge";
        String java = System.getProperty("java.home") + "/bin/java";
        String classes = Path.of("target/test-classes").toAbsolutePath().toString();
        try (Folder home = Folder.create()) {
            double[] medians = interleaved(
                    2,
                    15,
                    List.of(
                            () -> time(home, "codex-bridge", ours, "--version"),
                            () -> time(home, "deepseek", ours, "__complete", "run", "--provider", "d"),
                            () -> time(home, "deepseek-flash", ours, "__complete", "deepseek", "--model", "d"),
                            () -> time(home, "", java, "-cp", classes, Bare.class.getName())));
            row("--version beside a bare JVM, ms", medians[0], medians[3], 3);
            row("Tab for a provider, likewise", medians[1], medians[3], 3);
            row("Tab for a model, likewise", medians[2], medians[3], 3);
        }
    }

    public static final class Bare {
        private Bare() {}

        public static void main(String[] arguments) {}
    }

    void launches() throws Exception {
        InstantProvider provider = new InstantProvider(ServerSocketFactory.getDefault());
        try (Folder home = homeFor(provider);
                Folder keys = Folder.create()) {
            besideTheRelease("over HTTP", home);
            for (String npm : List.of("npm-plain", "npm-platform")) {
                awaitArchive(home, work + "/" + npm + "/bin/codex-bridge");
                double[] medians = interleaved(2, LAUNCHES, List.of(() -> launch(home, npm), () -> plain(home)));
                row("launch from " + npm + ", ms", medians[0], medians[1], 2);
            }
            home.write(
                    ".config/codex-bridge/config.toml",
                    "[routes]\nsmart = 'anthropic/claude-sonnet-5-5'\n'gemini-*' = 'gemini/gemini-flash-latest'");
            besideTheRelease("with two routes", home);
            PrivateAuthority authority = PrivateAuthority.in(keys);
            try (Folder secure = homeFor(new InstantProvider(authority.tls().getServerSocketFactory()))) {
                Files.copy(authority.pem(), secure.resolve(AUTHORITY));
                besideTheRelease("over HTTPS", secure);
            }
        }
    }

    private static Folder homeFor(InstantProvider provider) {
        Folder home = Contender.homeWithOurProfile(provider);
        home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "model = 'm'\nmodel_provider = 'direct'\n"
                        + "model_providers.direct = { name = 'direct', base_url = '" + provider.baseUrl() + "' }");
        home.repository(".");
        return home;
    }

    /** The release has settings of its own, since each remembers the Codex that it has checked. */
    private void besideTheRelease(String how, Folder home) throws Exception {
        for (String file : home.files(".config")) {
            home.write(file.replace(".config/codex-bridge", "released"), home.read(file));
        }
        double[] medians = interleaved(
                2, LAUNCHES, List.of(() -> launch(home, "prefix"), () -> plain(home), () -> launch(home, "released")));
        row("launch " + how + ", ms", medians[0], medians[1], 2);
        row("  beside the last release", medians[0], medians[2], 1.1);
    }

    private double launch(Folder home, String prefix) throws Exception {
        Path settings = home.resolve(prefix.equals("released") ? prefix : ".config/codex-bridge");
        return time(
                home,
                ANSWER,
                "env",
                "CODEX_BRIDGE_HOME=" + settings,
                work + "/" + prefix + "/bin/codex-bridge",
                "run",
                "--provider",
                "bench",
                "--",
                "exec",
                "Hello");
    }

    private double plain(Folder home) throws Exception {
        return time(home, ANSWER, "env", "codex", "exec", "Hello");
    }

    /** An npm package makes its start-up archive after its first use. */
    private void awaitArchive(Folder home, String command) throws Exception {
        LongSupplier made = () -> home.files(".cache").stream()
                .filter(file -> file.endsWith("classes.java"))
                .count();
        long before = made.getAsLong();
        time(home, "codex-bridge", command, "--version");
        until("the archive is made", () -> made.getAsLong() > before);
    }

    private double time(Folder home, String expected, String... command) throws Exception {
        ProcessBuilder builder = Contender.inHome(home, command);
        builder.environment().merge("PATH", work + "/npm/node_modules/.bin", (path, codex) -> codex + ":" + path);
        if (Files.exists(home.resolve(AUTHORITY))) {
            builder.environment()
                    .put("CODEX_CA_CERTIFICATE", home.resolve(AUTHORITY).toString());
        }
        long start = System.nanoTime();
        int status = builder.start().waitFor();
        double millis = (System.nanoTime() - start) / 1e6;
        if (status != 0 || !home.read("output").contains(expected)) {
            throw new IllegalStateException(home.read("output"));
        }
        return millis;
    }
}
