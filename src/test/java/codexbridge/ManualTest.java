package codexbridge;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.Home;
import codexbridge.config.RoutingLoader;
import codexbridge.json.Json;
import codexbridge.testing.Folder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ManualTest {
    private static final List<Path> PAGES = Stream.concat(
                    Stream.of(new File("README.md"), new File("CHANGELOG.md")), Stream.of(new File("docs").listFiles()))
            .map(File::toPath)
            .toList();

    private static List<MatchResult> found(String pattern, Path page) throws IOException {
        return Pattern.compile(pattern)
                .matcher(Files.readString(page))
                .results()
                .toList();
    }

    @Test
    void everyLinkLeadsToAPageAndItsHeading() throws IOException {
        int links = 0;
        for (Path page : PAGES) {
            for (MatchResult link : found("]\\((?!https:)([^)#]*)#?([^)]*)\\)", page)) {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(found("(?m)^#+ (.+)", target).stream()
                                .map(heading -> heading.group(1)
                                        .toLowerCase(Locale.ROOT)
                                        .replaceAll("[^\\w -]", "")
                                        .replace(' ', '-')))
                        .as("%s in %s", link.group(), page)
                        .anyMatch(anchor ->
                                link.group(2).isEmpty() || link.group(2).equals(anchor));
                links++;
            }
        }
        assertThat(links).isGreaterThan(50);
    }

    /** Such an example names its file in its first line. */
    @Test
    void everyExampleOfASettingsFileLoads() throws IOException {
        int examples = 0;
        for (Path page : PAGES) {
            for (MatchResult example : found("(?s)```toml\n# ((?:profiles/)?([\\w-]+)\\.toml)\n(.*?)```", page)) {
                try (Folder folder = Folder.create()) {
                    folder.write(example.group(1), example.group(3));
                    Home home =
                            new Home(Map.of("CODEX_BRIDGE_HOME", folder.path().toString()), folder.path());
                    RoutingLoader.load(home, List.of(), "", Json.object());
                    if (example.group(1).startsWith("profiles/")) {
                        home.profiles().load(example.group(2));
                    }
                    assertThat(home.warnings())
                            .as("%s in %s", example.group(1), page)
                            .isEmpty();
                }
                examples++;
            }
        }
        assertThat(examples).isGreaterThan(6);
    }
}
