package codexbridge.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTableTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlyATerminalGetsCutNamesAndBrokenRows(boolean onTerminal) {
        TextTable table = new TextTable("NAME", "MODEL", "KEY").cutting(1);
        table.add("n".repeat(70), "m".repeat(70), "k");
        ByteArrayOutputStream out = new ByteArrayOutputStream();

        table.print(new PrintStream(out, true, UTF_8), onTerminal);

        assertThat(out.toString(UTF_8).lines().allMatch(line -> line.length() <= 80))
                .isEqualTo(onTerminal);
        assertThat(out.toString(UTF_8).contains("n".repeat(70) + "  " + "m".repeat(70) + "  k\n"))
                .isEqualTo(!onTerminal);
    }
}
