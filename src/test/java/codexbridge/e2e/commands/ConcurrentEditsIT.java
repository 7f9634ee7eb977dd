package codexbridge.e2e.commands;

import static codexbridge.testing.Vocabulary.each;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.files.TomlFile;
import codexbridge.testing.ErrorShape;
import codexbridge.testing.GoodModel;
import codexbridge.testing.Machine;
import codexbridge.testing.PickyDialect;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Eight commands at once change the same file, and some of them are killed. */
@Tag("slow")
class ConcurrentEditsIT {
    private static final String HOME = ".config/codex-bridge/";
    private static final int AT_ONCE = 8;

    @RegisterExtension
    final Machine machine = new Machine();

    private final Random random = new Random(23);

    /** Returns the numbers of those that succeeded. With {@code killing}, every second is killed at a random moment of the round. */
    private List<Integer> round(IntFunction<String> command, boolean killing) throws InterruptedException {
        List<Machine.Running> all = IntStream.range(0, AT_ONCE)
                .mapToObj(i -> machine.start("sh", "-c", "exec codex-bridge " + command.apply(i)))
                .toList();
        if (killing) {
            // They write just before they end, so the first end shows when the others are writing.
            CompletableFuture.anyOf(
                            all.stream().map(each -> each.process.onExit()).toArray(CompletableFuture[]::new))
                    .join();
            for (int i = 0; i < AT_ONCE; i += 2) {
                Thread.sleep(random.nextInt(60));
                all.get(i).process.destroyForcibly();
            }
        }
        List<Integer> succeeded = IntStream.range(0, AT_ONCE)
                .filter(i -> all.get(i).finish().status() == 0)
                .boxed()
                .toList();
        assertThat(succeeded)
                .as(all.get(1).err())
                .contains(1, 3, 5, 7)
                .hasSizeGreaterThanOrEqualTo(killing ? 4 : AT_ONCE);
        return succeeded;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyKeyIsKept(boolean killing) throws InterruptedException {
        Provider provider = machine.provider("custom");
        IntStream.range(0, AT_ONCE)
                .forEach(i -> machine.home.write(
                        HOME + "profiles/p" + i + ".toml",
                        provider.profile("custom").replace("TEST_KEY", "KEY" + i)));
        machine.home.write(HOME + ".env", "# Mine.\nOLD=1\n");

        List<Integer> saved = round(i -> "login p" + i + " <<END\n" + Provider.KEY + "\nEND", killing);

        assertThat(machine.home.read(HOME + ".env"))
                .matches("# Mine.\nOLD=1\n(KEY\\d=" + Provider.KEY + "\n)+")
                .contains(saved.stream().map(i -> "KEY" + i).toList());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneDefaultIsKeptWhole(boolean killing) throws InterruptedException {
        machine.home.write(
                HOME + "config.toml", "# Mine.\ndefault_provider = 'demo'\n\n[routes]\nfast = 'demo' # Too.\n");

        round(i -> i == 3 ? "use --effort low" : "use " + (i % 2 == 0 ? "kimi/k" : "glm/g") + i, killing);

        assertThat(machine.home.read(HOME + "config.toml"))
                .matches(
                        "(?s)# Mine.\ndefault_provider = \"(kimi\"\n.*default_model = \"k|glm\"\n.*default_model = \"g)\\d\"\n.*\\[routes]\nfast = 'demo' # Too.\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyFixIsKept(boolean killing) throws InterruptedException {
        Provider provider = new Provider(
                        new PickyDialect(ErrorShape.OPENAI, Set.of(PickyDialect.Whim.NO_STREAM_OPTIONS)))
                .always(GoodModel::reply);
        machine.provider("custom", "[models.m0]\ndrop = [\n  'seed', # Mine.\n]\n", provider);

        List<Integer> saved = round(i -> "doctor custom --fix --only text --model m" + i, killing);

        String text = machine.home.read(HOME + "profiles/custom.toml");
        assertThat(text).contains("  'seed', # Mine.\n");
        JsonNode models = new TomlFile("custom.toml", text).tree().get("models");
        assertThat(saved)
                .allSatisfy(
                        i -> assertThat(each(models.at("/m" + i + "/drop"), "")).contains("stream_options"));
    }
}
