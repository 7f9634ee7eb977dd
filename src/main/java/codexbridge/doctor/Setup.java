package codexbridge.doctor;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Spelling;
import codexbridge.codex.ChildEnvironment;
import codexbridge.codex.Codex;
import codexbridge.config.Readiness;
import codexbridge.discovery.Discovery;
import codexbridge.provider.Credentials;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import codexbridge.refusal.Refusals;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.upstream.Upstream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The checks that come before any turn. They also find the model to test. */
final class Setup {
    static final String ACCOUNT_REFUSED = "see the failure above";

    private static final Duration FIRST_ANSWER = Duration.ofSeconds(30);

    private final Map<String, String> environment;
    private final Upstream upstream;
    private final Discovery discovery;
    private @Nullable Routing providers;
    private @Nullable Profile profile;
    private String modelId = "";
    private @Nullable Failure listProblem;
    private String obstacle = "";

    /** {@code progress} is told of long waits. */
    Setup(Map<String, String> environment, Consumer<String> progress) {
        this.environment = environment;
        this.upstream = new Upstream(environment);
        this.discovery = new Discovery(upstream, null, progress);
    }

    /** The checks of this machine. */
    List<Result> local(Supplier<Routing> configuration, boolean needsCodex) {
        // Loaded before Codex is asked anything, so that its environment can be cleared of the keys.
        Result config = require("config", "the configuration is broken", () -> config(configuration.get()));
        Result java = Result.of(
                "java",
                false,
                () -> Verdict.pass(System.getProperty("java.version") + " on " + System.getProperty("os.name")));
        return needsCodex
                ? List.of(java, Result.of("codex-version", false, this::codex), config)
                : List.of(java, config);
    }

    /** The checks of the way to the provider. The first is that of the key, which only {@link #keyRefusal} can finish. */
    List<Result> remote() {
        return List.of(
                require("key", "there is no key", this::key),
                require("proxy", "the proxy setting is broken", this::proxy),
                require("endpoint", "the endpoint cannot be reached", this::endpoint),
                require("model", "there is no model to test", this::model));
    }

    /** The failed check of the key, if the provider refuses the account. Only a turn can tell: a list may be free, or off limits. */
    Optional<Result> keyRefusal(TestBench bench) {
        Failure ofList = listProblem;
        Result trial = Result.of("key", false, () -> {
            if (obstacle.isEmpty()) {
                tryTurn(bench.live());
            } else if (ofList != null && ofList.kind() == Failure.Kind.ACCOUNT) {
                throw Verdict.failure(
                        "HTTP " + ofList.status() + ": " + Verdict.quote(ofList.message()),
                        new Refusals(profile()).adviceOn(ofList.status(), ofList.id(), ofList.message()));
            }
            return Verdict.pass("");
        });
        return Optional.of(trial).filter(Result::failed);
    }

    private static void tryTurn(Probe live) {
        Probe.Answer answer;
        try {
            answer = live.send(live.request("Reply with \"ok\"."), FIRST_ANSWER);
        } catch (Verdict.Failed | Failure forTheChecks) {
            return;
        }
        if (answer.blamesAccount()) {
            throw live.refusal(answer);
        }
    }

    /** Why the provider cannot be called; "" if it can. */
    String obstacle() {
        return obstacle;
    }

    /** The model to test, unless there is an obstacle. */
    @Nullable
    Model subject() {
        return obstacle.isEmpty() ? profile().model(modelId) : null;
    }

    @Nullable
    Profile searcher() {
        return providers == null ? null : providers.searcher();
    }

    @Nullable
    Model describer() {
        return providers == null ? null : providers.describer();
    }

    String mask(String text) {
        return providers == null ? text : providers.secrets().mask(text);
    }

    private Result require(String id, String whenFailed, Supplier<Verdict> check) {
        Result result = Result.of(id, false, () -> obstacle.isEmpty() ? check.get() : Verdict.skip(obstacle));
        obstacle = result.failed() ? whenFailed : obstacle;
        return result;
    }

    private Verdict codex() {
        Secrets secrets = providers == null ? Secrets.NONE : providers.secrets();
        Codex codex = Codex.find(environment, new ChildEnvironment(secrets, List.of()));
        return Verdict.pass(codex.supportedVersion() + " at " + codex.file());
    }

    private Verdict config(Routing loaded) {
        providers = loaded;
        List<Model> models = loaded.resolve(loaded.defaultName());
        profile = models.isEmpty()
                ? loaded.activeProfiles().get(0)
                : models.get(0).profile();
        modelId = models.isEmpty() ? "" : models.get(0).id();
        if (profile().problem() != null && !profile().lacksKey()) {
            Readiness.require(profile());
        }
        return Verdict.pass(profile().name()
                + (profile().scripted()
                        ? ", a script with no model"
                        : ", " + profile().protocol().name().toLowerCase(Locale.ROOT) + " wire"));
    }

    private Verdict key() {
        if (profile().forwardsLogin()) {
            obstacle = "only Codex has the login";
            return Verdict.warn(
                    "this provider takes Codex's own login, which doctor does not read; try it with `codex-bridge run`");
        }
        Credentials credentials = Readiness.require(profile()).credentials();
        return Verdict.pass(credentials.hasKey() ? Secrets.MASK + " from " + credentials.keyOrigin() : "none is sent");
    }

    private Verdict proxy() {
        String proxy =
                upstream.proxyFor(profile().baseUrl(), profile().connection().proxy());
        return Verdict.pass(proxy.isEmpty() ? "none" : proxy);
    }

    /** Any HTTP answer at all shows that the endpoint is there. */
    private Verdict endpoint() {
        try {
            if (profile().models().lists().isEmpty()) {
                upstream.send(
                                new Upstream.Query(
                                        profile().baseUrl(),
                                        Map.of(),
                                        null,
                                        FIRST_ANSWER,
                                        profile().connection().proxy()),
                                new Cancellation())
                        .close();
            }
            profile = profile().withListing(discovery.list(profile()));
        } catch (Failure failure) {
            if (failure.kind() == Failure.Kind.UNREACHABLE) {
                throw Verdict.failure(
                        failure.message(), "start the server, or correct --base-url (base_url in the profile).");
            }
            listProblem = failure;
            if (failure.kind() == Failure.Kind.TIMEOUT) {
                return Verdict.warn("it took the connection, but has not answered");
            }
        }
        return Verdict.pass(profile().baseUrl().split("\\?", 2)[0]);
    }

    private Verdict model() {
        if (modelId.isEmpty()) {
            profile = discovery.withModel(profile());
            modelId = profile().defaultModel();
        }
        List<String> ids = profile().listing().stream().map(ListedModel::id).toList();
        boolean isListed = profile().model(modelId).listed().isPresent();
        profile = discovery.withRunning(profile(), modelId);
        if (profile().models().lists().isEmpty()) {
            return Verdict.pass(modelId + "; the provider has no list");
        }
        if (ids.isEmpty()) {
            return Verdict.warn("no model list to look " + modelId + " up in"
                    + (listProblem == null ? "" : ": " + Verdict.quote(listProblem.message())));
        }
        if (!isListed) {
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
