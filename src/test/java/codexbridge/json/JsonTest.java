package codexbridge.json;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.parse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class JsonTest {
    @Property(seed = "7", tries = 300)
    void longStringsThatStayEncodedReadAndWriteLikeAnyOther(
            @ForAll @Size(max = 4)
                    List<
                                    @StringLength(max = 300) @CharRange(from = 'a', to = 'z')
                                    @Chars({'"', '\\', '\n', ' ', 'é', '€'}) String>
                            texts,
            @ForAll boolean pretty)
            throws IOException {
        ObjectNode tree = object("{}");
        texts.forEach(text -> tree.put("k\"" + text, text)
                .withArrayProperty("all")
                .add(text)
                .addObject()
                .put("last", text));
        JsonNode adopted = Json.adopt((pretty ? tree.toPrettyString() : tree.toString()).getBytes(UTF_8));
        assertThat(parse(Json.text(adopted))).isEqualTo(tree);
        for (String text : texts) {
            assertThat(Json.string(adopted, "k\"" + text)).isEqualTo(text);
            assertThat(JsonStrings.isBlank(adopted.get("k\"" + text))).isEqualTo(text.isBlank());
        }
    }

    @Test
    void aLongStringIsStillChecked() {
        String padding = "x".repeat(200);
        assertThatThrownBy(() -> Json.adopt(("[\"" + padding + "\\q\"]").getBytes(UTF_8)))
                .isInstanceOf(JsonParseException.class);
        assertThatThrownBy(() -> Json.adopt(("[\"" + padding).getBytes(UTF_8))).isInstanceOf(JsonParseException.class);
    }

    @Test
    void numbersKeepEveryDigit() {
        String numbers = "[0.10,12345678901234567890123,1.000000000000000000001]";
        assertThat(Json.text(Json.parse(numbers))).isEqualTo(numbers);
    }
}
