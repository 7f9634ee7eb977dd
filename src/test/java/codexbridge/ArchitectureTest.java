package codexbridge;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("codexbridge");

    @ParameterizedTest
    @CsvSource({
        "json, json",
        "turn, json",
        "files, json",
        "demo, json",
        "usage, json turn files",
        "mend, json turn",
        "upstream, json turn",
        "provider, json turn files",
        "config, json turn files provider",
        "responses, json turn mend",
        "wire, json turn provider",
        "search, json turn provider wire upstream",
        "discovery, json turn files provider wire upstream",
        "launch, json turn files provider config",
        "gateway, json turn files provider mend responses wire upstream search",
        "server, json turn files provider responses gateway",
        "doctor, json turn files provider config upstream discovery gateway launch server demo"
    })
    void aPackageUsesOnlyThoseBelowIt(String name, String below) {
        String[] others = Stream.of(new File("src/main/java/codexbridge").list())
                .filter(other ->
                        !other.equals(name) && !List.of(below.split(" ")).contains(other))
                .map(other -> "codexbridge." + other + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("codexbridge." + name + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(others)
                .check(SOURCE);
    }

    @Test
    void wiresDoNotKnowEachOther() {
        slices().matching("codexbridge.wire.(*)")
                .should()
                .notDependOnEachOther()
                .check(SOURCE);
    }

    @Test
    void translationDoesNoIo() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "codexbridge.turn",
                        "codexbridge.wire..",
                        "codexbridge.responses",
                        "codexbridge.mend",
                        "codexbridge.provider")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "okhttp3..", "io.undertow..")
                .check(SOURCE);
    }

    @Test
    void everyPackageSaysWhatItOwns() {
        for (String name :
                SOURCE.stream().map(type -> type.getPackageName()).distinct().toList()) {
            assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                    .content()
                    .contains("@NullMarked");
        }
    }
}
