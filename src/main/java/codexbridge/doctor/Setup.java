package codexbridge.doctor;

import static java.util.Objects.requireNonNull;

import codexbridge.config.Spelling;
import codexbridge.discovery.ModelFinder;
import codexbridge.files.UserError;
import codexbridge.launch.ChildEnvironment;
import codexbridge.launch.Codex;
import codexbridge.provider.Credentials;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import codexbridge.turn.Failure;
import codexbridge.upstream.Upstream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The checks that come before any turn. They also find the model to test. */
final class Setup {
    /** Runs and reports one check. */
    interface Runner {
        Result run(String id, Supplier<Verdict> check);
    }

    private final Map<String, String> environment;
    private final Upstream upstream;
    private final ModelFinder finder;
    private final Runner runner;
    private @Nullable Routing providers;
    private @Nullable Profile profile;
    private String modelId = "";
    private List<ModelFinder.Listed> listed = List.of();
    private String listProblem = "";
    private String obstacle = "";

    Setup(Map<String, String> environment, Runner runner) {
        this.environment = environment;
        this.upstream = new Upstream(environment);
        this.finder = new ModelFinder(upstream);
        this.runner = runner;
    }

    void run(Supplier<Routing> configuration, boolean needsCodex) {
        // Loaded before Codex is asked anything, so that its environment can be cleared of the keys.
        Supplier<Verdict> configCheck = load(configuration);
        runner.run(
                "java",
                () -> Verdict.pass(System.getProperty("java.version") + " on " + System.getProperty("os.name")));
        if (needsCodex) {
            runner.run("codex-version", this::codex);
        }
        require("config", "the configuration is broken", configCheck);
        require("key", "there is no key", this::key);
        require("proxy", "the proxy setting is broken", this::proxy);
        require("endpoint", "the endpoint cannot be reached", this::endpoint);
        require("model", "there is no model to test", this::model);
    }

    /** Why the provider cannot be called; "" if it can. */
    String obstacle() {
        return obstacle;
    }

    /** Null if there is an obstacle. */
    @Nullable
    Model subject() {
        return obstacle.isEmpty() ? profile().model(modelId) : null;
    }

    String mask(String text) {
        return providers == null ? text : providers.secrets().mask(text);
    }

    private void require(String id, String whenFailed, Supplier<Verdict> check) {
        if (runner.run(id, () -> obstacle.isEmpty() ? check.get() : Verdict.skip(obstacle))
                .failed()) {
            obstacle = whenFailed;
        }
    }

    /** Returns the check that reports on what was loaded. */
    private Supplier<Verdict> load(Supplier<Routing> configuration) {
        try {
            Routing loaded = configuration.get();
            providers = loaded;
            return () -> config(loaded);
        } catch (UserError broken) {
            return () -> {
                throw broken;
            };
        }
    }

    private Verdict codex() {
        Secrets secrets = providers == null ? Secrets.NONE : providers.secrets();
        Codex codex = Codex.find(environment);
        return Verdict.pass(
                codex.supportedVersion(new ChildEnvironment(Map.of(), secrets, List.of())) + " at " + codex.file());
    }

    private Verdict config(Routing loaded) {
        List<Model> models = loaded.resolve(loaded.defaultName());
        profile = models.isEmpty()
                ? loaded.activeProfiles().get(0)
                : models.get(0).profile();
        modelId = models.isEmpty() ? "" : models.get(0).id();
        if (!profile().lacksKey()) {
            profile().requireUsable();
        }
        return Verdict.pass(profile().name()
                + (profile().scripted()
                        ? ", a script with no model"
                        : ", " + profile().protocol().name().toLowerCase(Locale.ROOT) + " wire"));
    }

    private Verdict key() {
        if (profile().auth() == Profile.Auth.FORWARD) {
            obstacle = "only Codex has the login";
            return Verdict.warn(
                    "this provider takes Codex's own login, which doctor does not read; try it with `codex-bridge run`");
        }
        Credentials credentials = profile().requireUsable().credentials();
        return Verdict.pass(
                credentials.key().isEmpty() ? "none is sent" : Secrets.MASK + " from " + credentials.keyOrigin());
    }

    private Verdict proxy() {
        String proxy = upstream.proxyFor(profile().baseUrl());
        return Verdict.pass(proxy.isEmpty() ? "none" : proxy);
    }

    /** Any HTTP answer at all shows that the endpoint is there. */
    private Verdict endpoint() {
        try {
            listed = finder.list(profile());
        } catch (Failure failure) {
            if (failure.kind() == Failure.Kind.UNREACHABLE) {
                throw Verdict.failure(
                        failure.message(), "start the server, or correct --base-url (base_url in the profile).");
            }
            listProblem = failure.message();
            if (failure.kind() == Failure.Kind.SILENT) {
                return Verdict.warn("it took the connection, but has not answered");
            }
        }
        return Verdict.pass(profile().baseUrl().split("\\?", 2)[0]);
    }

    private Verdict model() {
        if (modelId.isEmpty()) {
            profile = finder.withModel(profile());
            modelId = profile().defaultModel();
        }
        profile = finder.withWindow(profile(), modelId);
        List<String> ids = listed.stream().map(ModelFinder.Listed::id).toList();
        if (ids.isEmpty()) {
            return Verdict.warn("no model list to look " + modelId + " up in"
                    + (listProblem.isEmpty() ? "" : ": " + Verdict.quote(listProblem)));
        }
        if (!ids.contains(modelId) && !ids.contains(modelId + ":latest")) {
            return Verdict.warn(modelId + " is not on the provider's list; if it is retired, pass --model."
                    + Spelling.suggest(modelId, ids));
        }
        String small = profile().model(modelId).windowWarning();
        return small == null ? Verdict.pass(modelId + " is listed") : Verdict.warn(small);
    }

    private Profile profile() {
        return requireNonNull(profile);
    }
}
