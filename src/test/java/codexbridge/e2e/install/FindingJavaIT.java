package codexbridge.e2e.install;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.ChatDialect;
import codexbridge.testing.ChatRules;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.PrivateAuthority;
import codexbridge.testing.Provider;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher finds a fit Java, and other programs' settings do not get in its way. */
class FindingJavaIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final String real = machine.environment.get("JAVA_HOME");

    private void script(String file, String text) {
        machine.home.write(file, "#!/bin/sh\n" + text + "\n").toFile().setExecutable(true);
    }

    @BeforeEach
    void anOldJavaAndNoOther() {

        script("old/bin/java", "echo UnsupportedClassVersionError; exit 1");
        machine.home.write("old/release", "JAVA_VERSION=\"1.8.0_402\"\n");
        machine.sh("mkdir ../bin ../real && ln -s \"$(command -v readlink)\" ../bin")
                .succeeded();
    }

    /** The system's Javas are hidden, and the tests' own lies at {@code ~/real}. */
    private Machine.Outcome versionAfter(String setUp) {
        machine.needsNamespaces();
        return machine.run(
                "unshare",
                "-rm",
                "sh",
                "-c",
                "mount --rbind \"$JAVA_HOME\" ~/real && mount -t tmpfs none /usr/lib/jvm && JAVA_HOME=~/old && " + setUp
                        + " && PATH=~/bin " + Machine.PREFIX + "/bin/codex-bridge --version");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ln -s ~/real/bin/java ~/bin",
                "ln -s ~/real/bin/java ~/bin && JAVA_HOME=/none",
                "ln -s ~/real /usr/lib/jvm/new",
                "mkdir -p ~/.sdkman/candidates/java && ln -s ~/old ~/real ~/.sdkman/candidates/java",
                "export HOMEBREW_PREFIX=~/brew && mkdir -p ~/brew/opt/openjdk@21/libexec/openjdk.jdk/Contents && ln -s ~/real ~/brew/opt/openjdk@21/libexec/openjdk.jdk/Contents/Home",
                "mount -t tmpfs none /usr/libexec && cp ~/java_home /usr/libexec"
            })
    void anOldJavaHomeIsPassedOver(String setUp) {
        script("java_home", "[ \"$*\" = '-F -v 17+' ] && echo ~/real");
        assertThat(versionAfter(setUp)).isEqualTo(new Machine.Outcome(0, "codex-bridge " + Machine.VERSION + "\n", ""));
    }

    @Test
    void withoutAFitOneTheErrorNamesTheOldOneAndTheRemedy() {
        Machine.Outcome outcome = versionAfter("true");
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err())
                .contains("old/bin/java is older", "brew install openjdk")
                .doesNotContain("Unsupported");
    }

    @Test
    void aVersionManagersShimLeadsToTheJavaBehindIt() {
        script("bin/java", "exec '" + real + "/bin/java' \"$@\"");
        assertThat(machine.sh("JAVA_HOME= _JAVA_OPTIONS=-Xbad PATH=~/bin " + Machine.PREFIX
                                + "/lib/codex-bridge/current/lib/find-java")
                        .succeeded()
                        .out())
                .isEqualTo(real + "/bin/java\n");
    }

    @Test
    void optionsForOtherProgramsReachCodexAndOnlyOurOwnCountForUs() throws Exception {
        PrivateAuthority authority = PrivateAuthority.in(machine.home);
        machine.run(
                        real + "/bin/keytool",
                        "-importcert",
                        "-noprompt",
                        "-file",
                        authority.pem().toString(),
                        "-keystore",
                        "../store",
                        "-storepass",
                        "password")
                .succeeded();
        try (Provider provider = new Provider(new ChatDialect(ChatRules.GENERIC), authority::server)) {
            provider.then(Move.calls(Move.shell("env | grep -e JAVA_ -e CODEX_BRIDGE_")));
            machine.home.write(
                    ".config/codex-bridge/profiles/custom.toml",
                    provider.profile("custom").replace("http:", "https:"));
            String options = "-XX:+UseG1GC -Djavax.net.ssl.trustStore=" + machine.home.resolve("greeting.txt");
            machine.environment.put(
                    "CODEX_BRIDGE_JAVA_OPTS",
                    "-Djavax.net.ssl.trustStore=" + machine.home.resolve("store")
                            + " -Djavax.net.ssl.trustStorePassword=password");
            machine.environment.putAll(
                    Map.of("JAVA_TOOL_OPTIONS", options, "_JAVA_OPTIONS", "-Xms2g", "JDK_JAVA_OPTIONS", "--bad"));

            assertThat(machine.bridge("custom exec Hi").succeeded().err()).doesNotContain("Picked up");

            assertThat(provider.lastView().lastResult())
                    .contains("JAVA_TOOL_OPTIONS=" + options, "_JAVA_OPTIONS=-Xms2g", "JDK_JAVA_OPTIONS=--bad")
                    .doesNotContain("OPTIONS==");
        }
    }
}
