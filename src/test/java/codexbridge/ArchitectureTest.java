package codexbridge;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.base.Processes;
import codexbridge.provider.KeySource;
import codexbridge.turn.Cancellation;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("codexbridge");

    /** Each package with those that it may use beside {@code base} and {@code json}. It may name only packages above it, so there is no cycle. */
    private static final String ARROWS = """
            base:
            json:
            turn:
            files:
            terminal:
            demo:
            usage: turn files terminal
            mend: turn
            upstream: turn
            provider: turn
            refusal: turn provider
            config: turn files provider
            responses.read: turn mend
            responses.write: turn mend responses.read
            responses.store: turn responses.read
            wire: turn provider
            wire.chat: turn provider refusal wire
            wire.anthropic: turn provider refusal wire
            wire.gemini: turn provider refusal wire
            wire.responses: turn provider refusal wire responses.read
            client: turn provider refusal wire upstream
            search: turn usage provider refusal wire client
            discovery: turn files provider refusal wire upstream client
            gateway.log: turn files usage provider responses.read client search
            gateway.cache: turn files usage provider responses.read
            gateway.vision: turn provider responses.read responses.write
            gateway.attempt: turn provider refusal responses.read responses.write wire wire.chat wire.anthropic wire.gemini \
            wire.responses search gateway.cache gateway.log
            gateway.chain: turn mend usage upstream provider refusal responses.read responses.write wire client gateway.cache \
            gateway.log gateway.vision gateway.attempt
            gateway: turn usage upstream provider responses.read responses.write responses.store wire wire.responses client search \
            gateway.cache gateway.log gateway.vision gateway.attempt gateway.chain
            server: turn usage provider responses.read responses.write responses.store gateway.cache gateway.log gateway.attempt gateway
            adapter: turn files demo usage upstream provider config discovery gateway.cache gateway.log gateway server
            codex: turn files terminal provider config
            editor: files provider config codex
            destination: turn files provider config responses.read gateway codex
            handoff: files provider config responses.read wire.responses codex destination
            launch: turn files terminal usage provider config responses.read discovery gateway.cache gateway.log gateway.attempt \
            gateway.chain gateway server adapter codex editor destination
            doctor: turn files terminal demo usage upstream provider refusal config responses.read discovery gateway.log \
            gateway.attempt server adapter codex launch
            setup: turn files terminal usage provider config discovery gateway server adapter codex destination launch doctor
            cli.args: files provider config codex doctor
            cli: turn files terminal usage provider config discovery gateway server adapter codex editor handoff launch doctor setup cli.args
            build: turn files terminal demo usage upstream provider config gateway adapter codex launch setup cli.args cli
            """;

    private static String nameOf(JavaClass type) {
        return type.getPackageName().replaceFirst("^codexbridge\\.", "");
    }

    @Test
    void aPackageUsesOnlyWhatItsArrowsPointTo() {
        Map<String, List<String>> allowed = new HashMap<>();
        for (String row : ARROWS.lines().toList()) {
            List<String> names = List.of(row.split(":? +|:$"));
            assertThat(allowed.keySet()).as(row).containsAll(names.subList(1, names.size()));
            allowed.put(
                    names.get(0),
                    Stream.concat(names.stream(), Stream.of("base", "json").filter(allowed::containsKey))
                            .toList());
        }
        assertThat(SOURCE.stream().map(ArchitectureTest::nameOf).distinct()).hasSameElementsAs(allowed.keySet());
        assertThat(SOURCE.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .filter(use -> use.getTargetClass().getPackageName().startsWith("codexbridge."))
                        .filter(use ->
                                !allowed.get(nameOf(use.getOriginClass())).contains(nameOf(use.getTargetClass())))
                        .map(use -> use.getOriginClass().getName() + " uses " + nameOf(use.getTargetClass()))
                        .distinct())
                .isEmpty();
    }

    @Test
    void translationDoesNoIoAndRunsNoKeyCommand() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "codexbridge.turn",
                        "codexbridge.wire..",
                        "codexbridge.responses..",
                        "codexbridge.mend",
                        "codexbridge.refusal",
                        "codexbridge.gateway.attempt",
                        "codexbridge.provider")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "io.undertow..")
                .orShould()
                .dependOnClassesThat(JavaClass.Predicates.resideInAPackage("okhttp3..")
                        .and(JavaClass.Predicates.belongToAnyOf(HttpUrl.class).negate()))
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Processes.class)
                .orShould()
                .callMethod(KeySource.class, "key", Cancellation.class)
                .orShould()
                .callMethod(KeySource.class, "renew", String.class, Cancellation.class)
                .check(SOURCE);
    }

    @Test
    void everyPackageSaysWhatItOwns() {
        for (String name :
                SOURCE.stream().map(type -> type.getPackageName()).distinct().toList()) {
            assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                    .content()
                    .startsWith("/**")
                    .contains("@NullMarked");
        }
    }
}
