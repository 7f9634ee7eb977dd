package codexbridge.files;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TomlEditTest {
    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '~', textBlock = """
            ~~ ¦ {a: 1} ¦ a = 1|
            # top|x = 1 ¦ {a: 1} ¦ # top|x = 1|a = 1|
            # about t|[t]|x = 1| ¦ {a: 1} ¦ # about t|a = 1|[t]|x = 1|
            ~  'a'='x # y'   # mine|~ ¦ {a: 'z'} ¦ ~  'a'="z"   # mine|~
            a = [| 1, # one| 2,|] # end|b = 2 ¦ {a: [3]} ¦ # one|a = [3] # end|b = 2
            #:schema x|# mine||# about t|[t]| ¦ {a: 1} ¦ #:schema x|# mine|a = 1||# about t|[t]|
            a = [|  # why|  '#1', # one|  "]" # two|  # last|] # end| ¦ {a: ['#1', ']', 'c']} ¦ a = [|  # why|  '#1', # one|  "]", # two|  # last|  "c",|] # end|
            a = [1, # one|2] # end| ¦ {a: [1, 2, 3, 4]} ¦ a = [1, # one|2, 3, 4] # end|
            m = { a = [1, # one|2] }| ¦ {m: {b: 2}} ¦ # one|m = { a = [1, 2], b = 2 }|
            [m."x.y"]|a = 1||# next|[n]| ¦ {m: {'x.y': {b: true}}} ¦ [m."x.y"]|a = 1|b = true||# next|[n]|
            [m]|x = { a = 1 } # c| ¦ {m: {x: {c: {d: 2}}}} ¦ [m]|x = { a = 1, c = { d = 2 } } # c|
            [m]|x.a = 1|[n]| ¦ {m: {x: {b: 2}}} ¦ [m]|x.a = 1|x.b = 2|[n]|
            [m.x.c]|d = 1| ¦ {m: {x: {b: 2}}} ¦ [m.x.c]|d = 1||[m.x]|b = 2|
            s = \"""|[t]|a = 1|\"""| ¦ {t: {a: 2}} ¦ s = \"""|[t]|a = 1|\"""||[t]|a = 2|
            a = "1" # same| ¦ {a: '1'} ¦ a = "1" # same|
            """)
    void onlyWhatMustChangeDoes(String before, String settings, String after) {
        for (String end : List.of("\n", "\r\n")) {
            String text = before.replace("|", end);

            assertThat(new TomlEdit("f", text).merge(json(settings)).text())
                    .isEqualTo(after.replace("|", text.contains(end) ? end : "\n"));
        }
    }

    @Test
    void whatIsRemovedLeavesItsComments() {
        String text = "# top\na = 1 # of a\nb = { c = 1, d = 2 }\n[t] # of t\ne = 1\n[u]\nf = 1 # of f\n";
        assertThat(new TomlEdit("f", text)
                        .become(json("{b: {d: 2}, u: {f: 2}}"))
                        .text())
                .isEqualTo("# top\n# of a\nb = { d = 2 }\n# of t\n[u]\nf = 2 # of f\n");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aProvidersTextStaysText() {
        ObjectNode settings = object("{}")
                .set("models", object("{}").set("a\"]\n[x] # $y", object("{}").put("k", "\\\n\"")));

        assertThat(new TomlFile("f", new TomlEdit("f", "").merge(settings).text()).tree())
                .isEqualTo(settings);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-16BE, \uFEFF"})
    void aFileKeepsItsEncodingItsPermissionsAndItsLink(Charset charset, String mark, @TempDir Path folder)
            throws IOException {
        Path real = Files.write(folder.resolve("real"), (mark + "a = 1 # é\r\n").getBytes(charset));
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(folder.resolve("link"), real);

        FileEditor.edit(
                link,
                FileEditor.Permissions.KEPT,
                text -> new TomlEdit("f", text).merge(json("{b: 2}")).text());

        assertThat(real).hasBinaryContent((mark + "a = 1 # é\r\nb = 2\r\n").getBytes(charset));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-r-----");
        assertThat(link).isSymbolicLink();
    }
}
