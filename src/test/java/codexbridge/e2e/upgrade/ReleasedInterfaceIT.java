package codexbridge.e2e.upgrade;

import static codexbridge.testing.Vocabulary.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import codexbridge.cli.Main;
import codexbridge.config.Home;
import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** All that a program could rely on in the last release is still there, and so are the settings of all. The records' README explains their lines. */
class ReleasedInterfaceIT {
    private static final Folder RELEASED = new Folder(Path.of("src/test/resources/released"));
    private static final String LAST = "5837a46";
    private static final String HOME = ".config/codex-bridge/";

    @RegisterExtension
    final Machine machine = new Machine();

    static Stream<String> releases() {
        return Stream.of(RELEASED.path().toFile().listFiles(File::isDirectory))
                .map(File::getName)
                .sorted();
    }

    @BeforeEach
    void theHomeThatTheRecordsWereMadeIn() {
        machine.home.write(HOME + "config.toml", "default_provider = 'priced'");
        machine.home.write(
                HOME + "profiles/priced.toml",
                "extends = 'demo'\napi_key = '$TEST_KEY'\nmodels.demo.price = { input = 1, output = 2 }");
        machine.home.write(HOME + "profiles/down.toml", "model = 'm'\nbase_url = 'http://127.0.0.1:1'");
        machine.home.write(HOME + "usage.jsonl", RELEASED.read(LAST + "/home/usage.jsonl"));
    }

    private static List<String> recorded(String file) {
        return recorded(LAST, file);
    }

    private static List<String> recorded(String release, String file) {
        List<String> lines =
                RELEASED.read(release + "/interface/" + file).lines().toList();
        assertThat(lines).isNotEmpty();
        return lines;
    }

    @Test
    void everyCommandFlagAndCheckIsThere() {
        assertThat(linesOf(Main.model())).containsAll(recorded("commands.txt"));
        assertThat(parse(machine.inProcess("doctor down --json").out())
                        .get("checks")
                        .findValuesAsText("id"))
                .containsAll(recorded("checks.txt"));
    }

    @Test
    void everyExitStatusIsTheSame() {
        for (String line : recorded("exit-statuses.txt")) {
            String[] parts = line.split(" ", 2);
            Machine.Outcome outcome =
                    parts[1].matches("(run|serve|login) .*") ? machine.bridge(parts[1]) : machine.inProcess(parts[1]);
            assertThat(outcome.status()).as("%s%n%s", line, outcome.err()).isEqualTo(Integer.parseInt(parts[0]));
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void everySettingIsAccepted(String release) {
        for (String line : recorded(release, "profile-keys.txt")) {
            machine.home.write(HOME + "profiles/p.toml", line);
            assertThatCode(() -> home().profiles().load("p")).as(line).doesNotThrowAnyException();
        }
        for (String line : recorded(release, "config-keys.txt")) {
            machine.home.write(HOME + "config.toml", line);
            assertThatCode(() -> home().settings()).as(line).doesNotThrowAnyException();
        }
    }

    @Test
    void everyKeyOfTheJsonOutputIsThere() {
        assertKeys(
                recorded("json.txt"),
                command -> parse(machine.inProcess(command).out()));
    }

    @Test
    void everyRouteAnswersWithItsStatusAndKeys() {
        Api api = machine.serve("--provider demo").api();
        assertKeys(recorded("routes.txt"), route -> {
            String path = route.contains("/ID")
                    ? route.replace(
                            "ID", api.post(parse("{\"input\":\"Hello\"}")).at("/id"))
                    : route;
            String[] parts = path.split(" ", 4);
            Answer answer = api.call(parts[1], parts[2], parts.length > 3 ? parts[3] : "");
            assertThat(answer.status()).as(route).isEqualTo(Integer.parseInt(parts[0]));
            return answer.response();
        });
    }

    private Home home() {
        return new Home(machine.environment, machine.home.path());
    }

    private static void assertKeys(List<String> record, Function<String, JsonNode> ask) {
        String asked = "";
        List<String> keys = List.of();
        for (String line : record) {
            if (line.startsWith(" ")) {
                assertThat(keys).as(asked).contains(line.strip());
            } else {
                asked = line;
                keys = keysOf(ask.apply(line), "").toList();
            }
        }
    }

    /** The path of every value, alone and with its type. */
    private static Stream<String> keysOf(JsonNode value, String path) {
        Stream<String> inner = value.isArray()
                ? value.valueStream().flatMap(element -> keysOf(element, path + "[]"))
                : value.propertyStream()
                        .flatMap(
                                field -> keysOf(field.getValue(), (path.isEmpty() ? "" : path + ".") + field.getKey()));
        return Stream.concat(
                Stream.of(path, path + ":" + value.getNodeType().name().toLowerCase(Locale.ROOT)), inner);
    }

    private static List<String> linesOf(CommandSpec command) {
        String name = command.qualifiedName().replaceFirst("^codex-bridge ?", "");
        List<String> lines = new ArrayList<>(List.of(name));
        for (OptionSpec option : command.options()) {
            String value = option.arity().max() == 0 ? "" : option.arity().min() == 0 ? " [VALUE]" : " VALUE";
            Stream.of(option.names()).forEach(flag -> lines.add((name + " " + flag + value).strip()));
        }
        command.subcommands().values().forEach(inner -> lines.addAll(linesOf(inner.getCommandSpec())));
        return lines;
    }
}
