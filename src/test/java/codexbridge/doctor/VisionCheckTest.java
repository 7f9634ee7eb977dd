package codexbridge.doctor;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.VisionLoader;
import codexbridge.terminal.ProgressLines;
import codexbridge.testing.Bridge;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class VisionCheckTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private final Provider subject = bridge.provider("deepseek").always(view -> Move.say("ok"));
    private final Provider eyes = bridge.provider("custom");

    private Optional<Verdict> examine(String describer) {
        return new Doctor(
                        Doctor.Adapters.of(bridge.home()),
                        bridge.environment,
                        new ProgressLines(new PrintStream(OutputStream.nullOutputStream()), false, false))
                        .examine(
                                () -> VisionLoader.load(
                                        bridge.home(), bridge.providers("deepseek-flash", "deepseek"), describer),
                                Set.of(Check.VISION),
                                null)
                        .results()
                        .stream()
                        .filter(result -> result.id().equals("vision"))
                        .map(Result::verdict)
                        .findFirst();
    }

    /** The pixels of each letter, by Java's own reader of PNG. */
    private static List<String> lettersOf(byte[] png) {
        try {
            BufferedImage image = ImageIO.read(new ByteArrayInputStream(png));
            int margin = WordPicture.MARGIN * WordPicture.DOT;
            int width = WordPicture.LETTER_WIDTH * WordPicture.DOT;
            return IntStream.range(0, (image.getWidth() - 2 * margin) / width)
                    .mapToObj(i -> Arrays.toString(
                            image.getRGB(margin + i * width, 0, width, image.getHeight(), null, 0, width)))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String wordSeen() {
        List<String> alphabet = lettersOf(WordPicture.png(WordPicture.LETTERS));
        assertThat(alphabet).doesNotHaveDuplicates();
        return lettersOf(Base64.getDecoder()
                        .decode(eyes.last().findValue("url").asText().replaceFirst(".*,", "")))
                .stream()
                .map(letter -> String.valueOf(WordPicture.LETTERS.charAt(alphabet.indexOf(letter))))
                .collect(joining());
    }

    @Test
    void aDescriberThatReadsTheWordPassesThoughTheModelItselfSees() {
        eyes.always(view -> Move.say("It says **" + wordSeen() + "**."));

        assertThat(examine("custom").orElseThrow())
                .isEqualTo(Verdict.pass("the describer read \"" + wordSeen() + "\" in a picture"));
        assertThat(subject.lastView().prompt()).contains(wordSeen());
    }

    @Test
    void oneThatMakesSomethingUpOrRefusesFails() {
        eyes.then(Move.say("A cat.")).always(view -> Move.error(401, "wrong key"));

        assertThat(examine("custom").orElseThrow().detail())
                .contains("its description is \"A cat.\"", "--vision NAME/MODEL");
        assertThat(examine("custom").orElseThrow().detail()).contains("wrong key");
    }

    @Test
    void withoutADescriberThereIsNoSuchCheck() {
        assertThat(examine("off")).isEmpty();
    }

    @Test
    void theFontHasEveryLetterOfARandomWord() {
        assertThat(Stream.generate(TestBench::randomWord)
                        .limit(200)
                        .collect(joining())
                        .toUpperCase(Locale.ROOT))
                .matches("[" + WordPicture.LETTERS + "]++");
    }
}
