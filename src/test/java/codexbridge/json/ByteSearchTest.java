package codexbridge.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ByteSearchTest {
    @Test
    void itAgreesWithTheJdk() {
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            String text = random.ints(random.nextInt(30), 0, 3)
                    .mapToObj(i -> "abé".substring(i, i + 1))
                    .collect(joining());
            String word = random.ints(1 + random.nextInt(4), 0, 2)
                    .mapToObj(i -> "ab".substring(i, i + 1))
                    .collect(joining());
            byte[] framed = ("a" + text + "b").getBytes(UTF_8);
            assertThat(new ByteSearch(word).isIn(framed, 1, framed.length - 1))
                    .as("%s in %s", word, text)
                    .isEqualTo(text.contains(word));
        }
    }
}
