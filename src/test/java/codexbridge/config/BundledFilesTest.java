package codexbridge.config;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.files.TomlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Our own profiles and families are not checked when they are loaded, so they are here. */
class BundledFilesTest {
    static List<Path> files() throws IOException {
        try (Stream<Path> all = Files.walk(Path.of("src/main/resources/codexbridge/config"))) {
            return all.filter(file -> file.toString().matches(".*(profiles|families).[^.]+\\.toml"))
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("files")
    void eachHasNoMistakeAndNoStrayKey(Path file) throws IOException {
        List<String> warnings = new ArrayList<>();

        ProfileKeys.check(new TomlFile(file.toString(), Files.readString(file)), warnings::add);

        assertThat(warnings).isEmpty();
    }
}
