package codexbridge.e2e.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.ChatDialect;
import codexbridge.testing.ChatRules;
import codexbridge.testing.Folder;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.PrivateAuthority;
import codexbridge.testing.Provider;
import java.io.File;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way to install, away from the checkout, ends in the demo through the real Codex. */
@Tag("slow")
class InstallIT {
    private static final String DEMO =
            " run --provider demo -- exec 'List the files, then tell me how many Markdown files exist'";
    private static final String INSTALL = Machine.CHECKOUT + "/install.sh";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Folder outside;
    private final String prefix;

    InstallIT(@TempDir Path temporary) {
        outside = new Folder(temporary);
        prefix = outside.resolve("my tools é").toString();
        machine.home.write("project/one.md", "");
        machine.environment.putAll(Map.of("P", prefix, "OUTSIDE", temporary.toString()));
    }

    private void assertDemoWorks(String command) {
        Machine.Outcome outcome = machine.sh(command + DEMO).succeeded();
        assertThat(outcome.out()).endsWith("Markdown files: 1\n");
        assertThat(outcome.err()).startsWith("codex-bridge: demo is a script").doesNotContain("sun.misc", "OpenJDK");
    }

    @Test
    void anArchiveInstallsUpgradesSurvivesABadUpgradeAndUninstalls() {
        machine.sh("cp " + Machine.ARCHIVE + "* . && sha256sum -c *.sha256 && tar xzf *.tar.gz")
                .succeeded();
        assertThat(machine.home.read("project/codex-bridge/THIRD-PARTY.txt"))
                .contains("undertow-core", "tomlj", "Apache")
                .doesNotContain("junit", "Unknown");
        String install = "codex-bridge/install.sh --prefix \"$P\"";
        assertThat(machine.sh(install + " --from *.tar.gz").succeeded().err())
                .contains("is not on PATH")
                .doesNotContain("slowly");
        machine.sh(install + " && " + install).succeeded();
        assertThat(new File(prefix, "lib/codex-bridge").list()).hasSize(3);

        assertThat(machine.sh("echo x | tee -a *.tar.gz; " + install + " --from *.tar.gz")
                        .err())
                .contains("does not match its checksum");
        assertThat(machine.sh("echo broken > codex-bridge/lib/codex-bridge.jar; " + install)
                        .err())
                .contains("nothing was changed");
        machine.sh("rm -r codex-bridge*; mkdir links; ln -s \"$P/bin/codex-bridge\" links/a; ln -s a links/b")
                .succeeded();
        assertDemoWorks("LC_ALL=C links/b");
        assertThat(Path.of(prefix, "share/systemd/user/codex-bridge.service"))
                .content(UTF_8)
                .contains("ExecStart=\"" + prefix + "/bin/codex-bridge\" serve");

        machine.sh("cp " + Machine.ARCHIVE + " ~/a.tgz && " + INSTALL + " --from=~/a.tgz")
                .succeeded();
        machine.sh("ln -s \"$P\" ~/link && ~/link/lib/codex-bridge/current/install.sh --uninstall")
                .succeeded();
        assertThat(machine.home.resolve(".local/bin/codex-bridge")).exists();
        assertThat(outside.files("my tools é")).isEmpty();
        assertThat(machine.home.resolve(".config/codex-bridge/state.json")).exists();
    }

    @Test
    void anInstallThatIsRunningStopsASecondButOneThatWasKilledDoesNot() {
        String install = INSTALL + " --prefix \"$P\" --from " + Machine.ARCHIVE;
        Machine.Running first = machine.start("sleep", "600");
        machine.sh("mkdir -p \"$P/lib/codex-bridge/release.first\" && ln -s " + first.process.pid()
                        + " \"$P/lib/codex-bridge/installing\"")
                .succeeded();

        assertThat(machine.sh(install).err()).contains("another install");
        assertThat(new File(prefix, "lib/codex-bridge").list()).containsOnly("installing", "release.first");

        first.signal("KILL");
        first.finish();
        machine.sh(install + " && \"$P/bin/codex-bridge\" --version").succeeded();
        assertThat(new File(prefix, "lib/codex-bridge").list()).doesNotContain("installing", "release.first");
    }

    @Test
    void theSelfContainedArchiveNeedsNoJavaEvenForHttps() throws Exception {
        machine.sh(
                        "mkdir $OUTSIDE/bin; for t in sh node git cat sed head cut dirname mktemp rm tar gzip sha256sum mkdir cp chmod readlink ln find sync mv; do ln -s \"$(command -v $t)\" $OUTSIDE/bin; done")
                .succeeded();
        String withoutJava = "unset JAVA_HOME; PATH=$OUTSIDE/bin:" + Machine.CODEX_BIN + "; ";
        String install = withoutJava + INSTALL + " --prefix \"$P\" --from ";
        assertThat(machine.sh(install + Machine.ARCHIVE).err()).contains("Java 17 or later");
        assertThat(machine.sh(install + Machine.CHECKOUT + "/target/codex-bridge-" + Machine.VERSION + "-*.tar.gz")
                        .succeeded()
                        .err())
                .doesNotContain("slowly");

        PrivateAuthority authority = PrivateAuthority.in(outside);
        try (Provider provider = new Provider(new ChatDialect(ChatRules.GENERIC), authority::server)) {
            provider.then(Move.calls(Move.shell("cat greeting.txt")), Move.say("Done."));
            machine.home.write(
                    ".config/codex-bridge/profiles/custom.toml",
                    provider.profile("custom").replace("http:", "https:"));
            machine.environment.put("SSL_CERT_FILE", authority.pem().toString());
            assertThat(machine.sh(withoutJava + "\"$P/bin/codex-bridge\" custom -m m exec Read")
                            .succeeded()
                            .out())
                    .isEqualTo("Done.\n");
            assertThat(provider.lastView().lastResult()).contains("hello");
        }
        File authorities = new File(prefix, "lib/codex-bridge/current/runtime/lib/security/cacerts");
        assertThat(KeyStore.getInstance(authorities, (char[]) null).size()).isGreaterThan(50);
    }

    @Test
    void aGitUrlIsBuiltAndInstalled() {
        machine.sh(
                        "mkdir ../source && (cd " + Machine.CHECKOUT
                                + " && tar cf - pom.xml .mvn src/main packaging completions docs install.sh README.md CHANGELOG.md) | tar xf - -C ../source"
                                + " && cd ../source && git init -q . && git add . && git -c user.name=test -c user.email=test@invalid commit -qm source")
                .succeeded();
        // The outer build has fetched every plugin, so this one stays off the network.
        machine.home
                .write(
                        "fake/mvn",
                        "#!/bin/sh\nexec '" + System.getProperty("maven.home") + "/bin/mvn' -o '-Dmaven.repo.local="
                                + System.getProperty("maven.repository") + "' \"$@\"\n")
                .toFile()
                .setExecutable(true);
        machine.environment.put("JAVA_HOME", System.getProperty("java.home"));
        machine.sh("PATH=$HOME/fake:$PATH " + INSTALL
                        + " --prefix \"$P\" --from \"file://$HOME/source\" && rm -rf ../source")
                .succeeded();
        assertDemoWorks("\"$P/bin/codex-bridge\"");
    }

    @Test
    void theDebianPackageWorksWhereItIsUnpacked() {
        machine.needs("dpkg-deb");
        machine.sh("dpkg-deb -x " + Machine.CHECKOUT + "/target/codex-bridge_" + Machine.VERSION
                        + "_all.deb $OUTSIDE/root")
                .succeeded();
        assertDemoWorks("$OUTSIDE/root/usr/bin/codex-bridge");
        assertThat(outside.files("root"))
                .contains(
                        "root/usr/share/zsh/vendor-completions/_codex-bridge",
                        "root/usr/share/man/man1/codex-bridge-run.1",
                        "root/usr/share/doc/codex-bridge/THIRD-PARTY.txt",
                        "root/usr/lib/systemd/user/codex-bridge.service");
    }

    @Test
    void theDemoFlagAnswersTheQuestion() {
        assertThat(machine.run(INSTALL, "--from", Machine.ARCHIVE.toString(), "--demo")
                        .succeeded()
                        .out())
                .contains("one.md", "Markdown files: 1");
        assertThat(machine.home.resolve(".local/bin/codex-bridge")).isExecutable();
    }

    @Test
    void anArchiveOfClassesThatDoesNotFitIsIgnoredSilently() {
        machine.environment.put("P", machine.home.resolve("plain").toString());
        machine.sh(INSTALL + " --prefix $P --from " + Machine.ARCHIVE).succeeded();
        String loaded =
                "CODEX_BRIDGE_JAVA_OPTS=-Xlog:class+load \"$P/bin/codex-bridge\" --version | grep -F codexbridge.cli.Main";
        assertThat(machine.sh(loaded).out()).contains("shared objects file");
        machine.sh("cd \"$P/lib/codex-bridge/current/lib\" && rm -f classes.jsa && echo stale > classes.jsa")
                .succeeded();
        assertThat(machine.sh("\"$P/bin/codex-bridge\" --version"))
                .isEqualTo(new Machine.Outcome(0, "codex-bridge " + Machine.VERSION + "\n", ""));
    }

    @ParameterizedTest
    @CsvSource({"JAVA_HOME=/none, '', Java 17 or later", "'', '', Maven is missing", "'', --demo, Node.js"})
    void aMissingToolIsNamedWithHowToGetIt(String variable, String flag, String words) {
        Machine.Outcome outcome = machine.sh(
                "mkdir bin; for t in sh sed head dirname mktemp rm readlink; do ln -s \"$(command -v $t)\" bin; done; PATH=$PWD/bin "
                        + variable + " " + INSTALL + " " + flag);
        assertThat(outcome.status()).isEqualTo(2);
        assertThat(outcome.err()).contains(words, "apt install");
    }
}
