package codexbridge.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DotEnvEditTest {
    @TempDir
    Path folder;

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void anyKeySurvivesTheTrip() {
        Path file = folder.resolve(".env");
        Random random = new Random(13);
        String awkward = "'\"\\$#= `{}aZ09-~!";
        for (int i = 0; i < 400; i++) {
            String key = "k"
                    + random.ints(random.nextInt(8), 0, awkward.length())
                            .mapToObj(at -> "" + awkward.charAt(at))
                            .collect(joining());
            key = (i % 2 == 0 ? key : new StringBuilder(key).reverse().toString()).strip();

            DotEnv.set(file, "KEY", key);

            assertThat(DotEnv.ofOurs(file).get("KEY")).isEqualTo(key);
        }
        assertThat(file).content().hasLineCount(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            # keys|KEY_2=x ¦ # keys|KEY_2=x|KEY=new| ¦ # keys|KEY_2=x|
            A=1|export KEY = "o # ld"  # mine|B=2| ¦ A=1|export KEY = new  # mine|B=2| ¦ A=1|B=2|
            KEY=a#b|#KEY=c|KEY='d' ¦ KEY=new|#KEY=c|KEY=new ¦ #KEY=c|
            KEY= # empty| ¦ KEY=new # empty| ¦ ~~
            """)
    void onlyItsOwnLineChangesInEachSavedForm(String before, String stored, String removed) throws IOException {
        for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
            for (String end : List.of("\n", "\r\n", "\r")) {
                Function<String, byte[]> saved = text -> ("\uFEFF" + text.replace("|", end)).getBytes(charset);
                Path file = Files.write(folder.resolve(".env"), saved.apply(before));

                DotEnv.set(file, "KEY", "new");
                assertThat(file).hasBinaryContent(saved.apply(stored));
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                        .isEqualTo("rw-------");

                DotEnv.set(file, "KEY", null);
                assertThat(file).hasBinaryContent(saved.apply(removed));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "${OTHER}",
                "$OTHER",
                "\"sk-${OTHER}\"",
                "sk-$SUFFIX",
                "$(pass show x)",
                "`pass show x`",
                "v;",
                "v; echo",
                "v && true",
                "v NEXT=1",
                "v B2=1",
                "v|tr a b",
                "v;export NEXT=1",
                "v >/dev/null",
                "<(cat key)",
                "~/key",
                "%OTHER%",
                "half\\"
            })
    void aValueThatNeedsAShellIsNamedWhereItIsUsed(String value) throws IOException {
        Path file = Files.writeString(folder.resolve(".env"), "OTHER=fine\nexport KEY=" + value + "\n");
        assertThatThrownBy(() -> DotEnv.ofOurs(file).get("KEY"))
                .hasMessageStartingWith(file + ":2: only a shell")
                .hasMessageNotContaining(value);
        assertThat(DotEnv.ofOurs(file).get("OTHER")).isEqualTo("fine");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '¦',
            quoteCharacter = '~',
            value = {
                "'${A};' ¦ ${A};",
                "\"a; b\" ¦ a; b",
                "pa$sword ¦ pa$sword",
                "a;b&c|d ¦ a;b&c|d",
                "12|a%2Fb%3D<c> ¦ 12|a%2Fb%3D<c>",
                "Bearer YWJj= ¦ Bearer YWJj=",
                "v # costs $(5); ¦ v"
            })
    void oneThatOnlyHasSuchSignsIsText(String value, String meant) throws IOException {
        assertThat(DotEnv.ofOurs(Files.writeString(folder.resolve(".env"), "KEY=" + value))
                        .get("KEY"))
                .isEqualTo(meant);
    }
}
