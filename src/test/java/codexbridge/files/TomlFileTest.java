package codexbridge.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class TomlFileTest {
    private static final List<String> LINES = List.of(
            "a = 1",
            "a.b = 'x'",
            "[a]",
            "[[t]]",
            "[a.z]",
            "b = \"x\\n\\u00e9\\U0001F600\"",
            "c = { x = 1, y.z = 2 }",
            "c.x = 2",
            "[c]",
            "d = [1, 'a', [2.50], {k = 1e3},]",
            "e = \"\"\"\nx\\\n  y\"\"\"\"\"",
            "f = ''\'\nq''\''",
            "\"g h\".'i' = true",
            "j = 0x1F",
            "k = -0.0",
            "l = 1_000",
            "m = 1979-05-27T07:32:00Z",
            "n = 07:32:00",
            "o = inf",
            "# c",
            "p = 9223372036854775807",
            "q = 1234567890123456789",
            "\"\" = +1");
    private static final String SLIPS = "\"'\\[]{}=.,# \n\t0_9e-+:é";

    @Test
    void textWithSlipsIsReadOrItsMistakeIsNamed() {
        Random random = new Random(17);
        int valid = 0;
        for (int round = 0; round < 5_000; round++) {
            StringBuilder typed = new StringBuilder();
            random.ints(1 + random.nextInt(4), 0, LINES.size())
                    .forEach(line -> typed.append(LINES.get(line)).append('\n'));
            for (int slips = random.nextInt(3); slips > 0; slips--) {
                int place = random.nextInt(typed.length());
                typed.replace(
                        place,
                        place + random.nextInt(2),
                        random.nextBoolean() ? "" : "" + SLIPS.charAt(random.nextInt(SLIPS.length())));
            }
            String text = typed.toString();
            String outcome = outcome(() -> new TomlFile("f", text).tree());
            assertThat(outcome).as(text).matches("(?s)\\{.*|f(:\\d+)?: \\S.*");
            valid += outcome.startsWith("{") ? 1 : 0;
        }
        assertThat(valid).isBetween(1_000, 4_000);
    }

    @Test
    void anInlineTableThatIsLeftOpenIsNamedAndNoCrash() {
        assertThatThrownBy(() -> new TomlFile("f.toml", "d = [1, 'a', [2.50], {k = 1e3,]\n[[-a]]\n"))
                .isInstanceOf(UserError.class)
                .hasMessageContainingAll("f.toml", "not closed");
    }

    private static String outcome(Supplier<JsonNode> reader) {
        try {
            return Json.text(reader.get());
        } catch (UserError mistake) {
            return mistake.getMessage();
        }
    }
}
