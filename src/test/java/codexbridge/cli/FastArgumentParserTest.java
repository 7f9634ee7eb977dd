package codexbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.cli.args.CommandShape;
import codexbridge.cli.args.FastArgumentParser;
import codexbridge.setup.Context;
import codexbridge.testing.Bridge;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class FastArgumentParserTest {
    private static final List<String> VALUES =
            List.of("a", "b=c", "", "-", "--", "-x", "@f", "${HOME}", "\"q\"", "true", "x y");

    @RegisterExtension
    final Bridge bridge = new Bridge();

    @ParameterizedTest
    @ValueSource(strings = {"run", "serve"})
    void aLineThatIsReadWithoutTheParserMeansWhatItWouldWithIt(String name) {
        Context context = new Context(bridge.home(), System.out, System.err, false);
        CommandShape shape = CommandShape.ofProgram().subcommands().get(name);
        Random random = new Random(7);
        int read = 0;
        for (int round = 0; round < 1_500; round++) {
            List<String> line = new ArrayList<>();
            for (int words = random.nextInt(4); words > 0; words--) {
                String flag =
                        shape.flagNames().get(random.nextInt(shape.flagNames().size()));
                String value = VALUES.get(random.nextInt(VALUES.size()));
                line.addAll(
                        List.of(List.of(flag), List.of(flag, value), List.of(flag + "=" + value), List.of("--", value))
                                .get(random.nextInt(4)));
            }
            Object plain = Subcommand.named(name).create(context);
            if (FastArgumentParser.fill(plain, shape, line)) {
                Object parsed = Subcommand.named(name).create(context);
                new CommandLine(parsed).setExpandAtFiles(false).parseArgs(line.toArray(String[]::new));
                assertThat(plain)
                        .as("%s", line)
                        .usingRecursiveComparison()
                        .ignoringFields("context")
                        .isEqualTo(parsed);
                read += line.isEmpty() ? 0 : 1;
            }
        }
        assertThat(read).isGreaterThan(50);
    }
}
