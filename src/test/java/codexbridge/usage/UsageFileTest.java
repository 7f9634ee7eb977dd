package codexbridge.usage;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.turn.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UsageFileTest {
    @TempDir
    Path folder;

    private static DayUsage one(String day, String model) {
        return new DayUsage(
                day,
                model,
                new Totals(
                        1, new Usage(100, 40, 0, 10, 0), 0.5, 0, 0, Map.of("patch", 1L), Map.of(), CacheMisses.NONE));
    }

    @Test
    void aTornLineCostsOnlyItselfAndALaterVersionsIsLeftAlone() throws IOException {
        UsageFile file = new UsageFile(folder);
        file.append(List.of(one("2026-12-01", "m")));
        Files.writeString(
                file.path(),
                "{\"version\":2,\"day\":\"2026-12-01\"}\n\0\0\n{\"version\":1,\"day\":\"2026-12-01\",\"inp",
                StandardOpenOption.APPEND);
        String before = Files.readString(file.path());

        file.append(List.of(one("2026-12-01", "m")));

        assertThat(file.path()).content().startsWith(before);
        assertThat(file.read())
                .isEqualTo(new UsageFile.Contents(
                        List.of(new DayUsage(
                                "2026-12-01",
                                "m",
                                new Totals(
                                        2,
                                        new Usage(200, 80, 0, 20, 0),
                                        1.0,
                                        0,
                                        0,
                                        Map.of("patch", 2L),
                                        Map.of(),
                                        CacheMisses.NONE))),
                        3));
    }

    @Test
    void aCostThatIsNoNumberMakesItsLineDamagedAndNotFree() throws IOException {
        UsageFile file = new UsageFile(folder);
        file.append(List.of(one("2026-12-01", "m")));
        String line = Files.readString(file.path());
        Files.writeString(file.path(), line.replace("0.5", "\"0,5\"") + line.replace("0.5", "null"));

        assertThat(file.read().skipped()).isOne();
        assertThat(file.read().days()).map(day -> day.totals().requests()).containsExactly(1L);
    }

    @Test
    void itStaysSmallAndLosesNoCountWhileDaysRepeat() throws IOException {
        UsageFile file = new UsageFile(folder);
        Files.writeString(file.path(), "{\"version\":2}\n");
        for (int i = 0; i < 40; i++) {
            file.append(Collections.nCopies(1000, one("2026-12-0" + (1 + i % 2), "m")));
            assertThat(Files.size(file.path())).isLessThanOrEqualTo(2 << 20);
        }

        assertThat(file.read().days()).map(day -> day.totals().requests()).containsExactly(20_000L, 20_000L);
        assertThat(file.path()).content().startsWith("{\"version\":2}\n");
    }

    @Test
    void whenEvenTheSumsAreTooManyTheOldestGo() throws IOException {
        UsageFile file = new UsageFile(folder);

        file.append(IntStream.range(0, 20_000)
                .mapToObj(day -> one(LocalDate.ofEpochDay(day).toString(), "m"))
                .toList());

        assertThat(Files.size(file.path())).isLessThanOrEqualTo(1 << 20);
        assertThat(file.read().days())
                .map(DayUsage::day)
                .endsWith(LocalDate.ofEpochDay(19_999).toString())
                .doesNotContain("1970-01-01");
    }
}
