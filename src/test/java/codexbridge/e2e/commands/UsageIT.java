package codexbridge.e2e.commands;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.user;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class UsageIT {
    private static final String FILE = ".config/codex-bridge/usage.jsonl";

    @RegisterExtension
    final Machine machine = new Machine();

    @Test
    void aLaunchAndServersAtOnceAreAllCountedAndNoPromptIs() {
        Provider deepseek = machine.provider("deepseek", "models.'*'.price = { input = 1000, output = 2000 }")
                .then(Move.say(""));
        machine.bridge("deepseek exec", "a private prompt").succeeded();
        List<Machine.Running> servers = List.of(machine.serve("deepseek"), machine.serve("deepseek"));
        servers.stream()
                .flatMap(server ->
                        IntStream.range(0, 50).mapToObj(i -> server.api().postLater(request(user("private")))))
                .toList()
                .forEach(CompletableFuture::join);
        servers.get(0).api().post(request().put("model", "a-very-long-name-".repeat(5) + Provider.KEY));
        servers.forEach(server -> server.signal("TERM"));
        servers.forEach(server -> server.finish().succeeded());

        JsonNode total = parse(
                        machine.inProcess("usage --json --since 2").succeeded().out())
                .get("total");

        assertThat(total.get("requests").asInt()).isEqualTo(103).isEqualTo(deepseek.seen.size());
        assertThat(total.get("input").asInt()).isEqualTo(10_300);
        assertThat(total.get("mends")).isEqualTo(json("{'empty-answer': 1}"));
        assertThat(machine.home.read(FILE)).doesNotContain("private", Provider.KEY);
        String table = machine.inProcess("usage").succeeded().out();
        assertThat(table)
                .containsPattern("total +10,300 +0% +1,030 +\\$12.36 +1")
                .contains("████████");
        assertThat(table.lines().takeWhile(line -> !line.isEmpty())).hasSize(4);
    }

    @Test
    void itCanBeTurnedOffAndOldDaysAreLeftOut() {
        String old =
                "{\"version\":1,\"day\":\"2020-01-01\",\"model\":\"m\",\"requests\":1,\"input\":5,\"cached\":0,\"output\":1}\n";
        machine.home.write(FILE, old);
        machine.home.write(".config/codex-bridge/config.toml", "usage = false");
        machine.provider("deepseek");
        machine.bridge("deepseek exec Hello").succeeded();

        assertThat(machine.home.read(FILE)).isEqualTo(old);
        assertThat(machine.inProcess("usage").succeeded().out()).startsWith("Nothing");
        assertThat(machine.inProcess("usage --since 9999").succeeded().out()).contains("2020-01-01");
        assertThat(machine.inProcess("usage --since 0").status()).isEqualTo(2);
    }
}
