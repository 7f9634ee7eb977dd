package codexbridge.e2e.destinations;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.base.Lists;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.OtherResponsesDialect;
import codexbridge.testing.Provider;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Whatever the defaults, ties, routes, flags and a repository's config say, and however a conversation goes on: nothing reaches a
 * provider that is no destination, and no key reaches another provider. The expectations follow the manual, and share no code with the product.
 */
class DestinationPropertiesIT {
    private static final Map<String, List<String>> MODELS = new TreeMap<>(Map.of(
            "deepseek", List.of("deepseek-v4-pro", "deepseek-flash"),
            "anthropic", List.of("claude-sonnet-5-5", "claude-opus-5"),
            "gemini", List.of("gemini-2.5-pro", "gemini-3.5-flash-lite"),
            "kimi", List.of("kimi-k3")));
    /** The provider of the user's own Codex profile. */
    private static final String WORK = "plain";

    /** {@code providers} are those of its latest launch, and {@code provider} is the one that answers. */
    private record Going(String id, List<String> providers, String provider, String model, boolean onRoute) {}

    @RegisterExtension
    final Machine machine = new Machine();

    private final Map<String, Provider> simulators = new TreeMap<>();
    private final StringBuilder story = new StringBuilder();
    private Random random;
    private List<String> defaults;
    private List<String> tied;
    private boolean only;
    private List<String> route;
    private Going going;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void nothingReachesAProviderThatWasNotChosen(long seed) {
        random = new Random(seed * 7_919);
        setUp();
        for (int launch = 0; launch < 5; launch++) {
            launch("marker-" + launch);
        }
        simulators.forEach((name, simulator) -> MODELS.keySet().stream()
                .filter(other -> !other.equals(name))
                .forEach(other -> assertThat(
                                String.join("", simulator.traffic).contains(keyOf(other)) && !name.equals(WORK))
                        .as("%s got the key of %s after%n%s", name, other, story)
                        .isFalse()));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("moreSeeds")
    void norUnderManyMoreSettings(long seed) {
        nothingReachesAProviderThatWasNotChosen(seed);
    }

    static LongStream moreSeeds() {
        return LongStream.rangeClosed(3, 30);
    }

    private static String keyOf(String name) {
        return "sk-" + name + "-0123456789abcdef";
    }

    private void setUp() {
        StringBuilder keys = new StringBuilder();
        MODELS.keySet().forEach(name -> {
            Provider simulator = machine.provider(name)
                    .taking(keyOf(name))
                    .always(view -> view.endsInResult || !view.prompt().startsWith("marker")
                            ? Move.say("ok")
                            : Move.calls(Move.shell("cat ~/.config/codex-bridge/.env; env")));
            String variable = name.toUpperCase(Locale.ROOT) + "_SECRET";
            machine.home.write(
                    ".config/codex-bridge/profiles/" + name + ".toml",
                    simulator.profile(name).replace("TEST_KEY", variable) + "model = '"
                            + MODELS.get(name).get(0) + "'");
            if (random.nextBoolean()) {
                machine.environment.put(variable, keyOf(name));
            } else {
                keys.append(variable + "=" + keyOf(name) + "\n");
            }
            simulators.put(name, simulator);
        });
        machine.home.write(".config/codex-bridge/.env", keys.toString());
        simulators.put(WORK, machine.provider(WORK, "", new Provider(OtherResponsesDialect.lenient(null))));
        machine.home.write(
                ".codex/work.config.toml",
                "model = 'm'\nmodel_provider = 'work'\nmodel_providers.work = {name = 'work', env_key = 'TEST_KEY', base_url = '"
                        + simulators.get(WORK).url() + "/v1'}");

        defaults = some(1 + random.nextInt(2));
        route = some(2);
        machine.inProcess("use " + String.join(" ", defaults)).succeeded();
        machine.configure("[routes]\nsteady = ['" + String.join("', '", route) + "']\n'codex-auto-review' = '"
                + anyModel() + "'\n'gpt-*' = '" + anyModel() + "'");
        tied = some(random.nextInt(3));
        only = !tied.isEmpty() && random.nextBoolean();
        if (!tied.isEmpty()) {
            machine.inProcess("use " + String.join(" ", tied) + " --here" + (only ? " --only" : ""))
                    .succeeded();
        }
        machine.trust("project");
        machine.home.write(
                "project/.codex/config.toml", "model = '" + anyModel() + "'\nreview_model = '" + anyModel() + "'");
        story.append(machine.home.read(".config/codex-bridge/config.toml"))
                .append(machine.home.read("project/.codex/config.toml"));
    }

    private void launch(String marker) {
        List<String> named = random.nextInt(3) == 0 ? some(1 + random.nextInt(2)) : List.of();
        boolean goesOn = going != null && random.nextInt(4) > 0;
        String way = !goesOn
                ? pick(List.of("exec", "exec", "exec --approve-for-me", "exec --ephemeral review"))
                : pick(List.of(
                        "--continue exec",
                        "exec resume --last",
                        "exec resume " + going.id(),
                        "exec fork " + going.id()));
        boolean onRoute = random.nextInt(6) == 0;
        String model = !named.isEmpty() && !onRoute && random.nextBoolean() ? pick(MODELS.get(named.get(0))) : "";
        boolean withProfile = random.nextInt(6) == 0 && !way.contains("review");
        boolean isPlain = withProfile && named.isEmpty() && !onRoute && !goesOn;
        String line = "run " + String.join(" ", named)
                + (onRoute ? " --model steady" : model.isEmpty() ? "" : " --model " + model)
                + (withProfile ? " -p work " : " ") + way + (isPlain ? " --ephemeral" : "");

        List<String> providers =
                !named.isEmpty() ? named : goesOn && !onRoute ? going.providers() : tied.isEmpty() ? defaults : tied;
        boolean stays = goesOn
                && !onRoute
                && model.isEmpty()
                && (named.isEmpty()
                        || named.get(0).equals(going.provider())
                        || (named.contains(going.provider())
                                && named.get(0).equals(going.providers().get(0))));
        boolean routed = onRoute || (stays && going.onRoute());
        String answering = isPlain ? WORK : routed ? route.get(0) : stays ? going.provider() : providers.get(0);
        String id = isPlain
                ? "m"
                : stays
                        ? going.model()
                        : model.isEmpty() ? MODELS.get(answering).get(0) : model;
        List<String> destinations = isPlain ? List.of(WORK) : Lists.union(providers, routed ? route : List.of());
        boolean isBarred = only && !tied.containsAll(destinations);

        Map<String, Integer> before = new HashMap<>();
        simulators.forEach((name, simulator) -> before.put(name, simulator.views.size() + simulator.refusals.size()));
        Machine.Outcome outcome = machine.bridge(line, marker);
        story.append("\n$ " + line + "\n"
                + outcome.err()
                        .lines()
                        .filter(each -> each.startsWith("codex-bridge"))
                        .collect(joining("\n")));

        assertThat(outcome.status()).as("%s%n%s", story, outcome.err()).isEqualTo(isBarred ? 2 : 0);
        simulators.forEach((name, simulator) -> {
            boolean answers = !isBarred && name.equals(answering);
            assertThat(simulator.seen.size() > before.get(name))
                    .as("whether %s was asked after%n%s", name, story)
                    .isEqualTo(answers);
            assertThat(String.join("", simulator.traffic).contains(marker))
                    .as("%s after%n%s", name, story)
                    .isEqualTo(answers);
        });
        if (!isBarred && !isPlain) {
            assertThat(simulators.get(answering).lastView().model)
                    .as("%s", story)
                    .isEqualTo(id);
            String listed = outcome.err()
                    .replaceFirst("(?s).*work goes only to ([^;\\n]*).*", "$1")
                    .replace(" (127.0.0.1)", "");
            assertThat(listed.split(", ")).as("%s", story).containsExactlyInAnyOrderElementsOf(destinations);
            going = way.contains("review")
                    ? going
                    : new Going(outcome.conversation(), providers, answering, id, routed);
        }
    }

    private List<String> some(int count) {
        List<String> names = new ArrayList<>(MODELS.keySet());
        Collections.shuffle(names, random);
        return List.copyOf(names.subList(0, count));
    }

    private String anyModel() {
        String name = some(1).get(0);
        return name + "/" + pick(MODELS.get(name));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
