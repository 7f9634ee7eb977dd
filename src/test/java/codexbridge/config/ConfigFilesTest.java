package codexbridge.config;

import static codexbridge.testing.Vocabulary.object;
import static codexbridge.testing.Vocabulary.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.UserError;
import codexbridge.files.TomlFile;
import codexbridge.files.TomlText;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.testing.Bridge;
import codexbridge.testing.Provider;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFilesTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    private Profile load(String name) {
        return bridge.home().profiles().load(name);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "base_ulr = 'x' | 2: unknown key \"base_ulr\". Did you mean \"base_url\"?",
                "wire = 'antropic' | Did you mean \"anthropic\"?",
                "stream = 'no' | 2: stream must be true or false",
                "[models.m]\\noutput_tokens = 1 | 3: unknown key \"output_tokens\". Did you mean \"max_output_tokens\"?",
                "[models.m]\\ncontext_windw = 1 | 3: unknown key \"context_windw\". Did you mean \"context_window\"?",
                "[models.glm-5.4]\\nvision = true | needs quotes: [models.\"glm-5.4\"]",
                "models.m.efforts = ['hihg'] | Did you mean \"high\"?",
                "model = “m” | 2: curly quotes",
                "api_key = sk-unquoted-secret | 2: text needs quotes",
                "extends = 'deepsek' | 2: there is no profile \"deepsek\" to extend. Did you mean \"deepseek\"?",
                "extends = 'work' | 2: extends goes in a cycle: work -> work"
            })
    void aMistakeGetsItsFileLineAndRemedy(String text, String message) {
        Path file = bridge.folder.write("profiles/work.toml", "# mine\n" + text.replace("\\n", "\n"));
        assertThatThrownBy(() -> load("work"))
                .isInstanceOf(UserError.class)
                .hasMessageStartingWith(file + ":")
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    @Test
    void aLongerCycleIsSpelledOut() {
        bridge.folder.write("profiles/a.toml", "extends = 'b'");
        bridge.folder.write("profiles/b.toml", "extends = 'a'");
        assertThatThrownBy(() -> load("a")).hasMessageContaining("b.toml:1: extends goes in a cycle: a -> b -> a");
    }

    @Test
    void tablesMergeKeyByKey() {
        bridge.folder.write(
                "profiles/work.toml",
                "extends = 'deepseek'\n[models.deepseek-v4-pro]\nprice = { input = 2, cached = 0.5, output = 10 }");
        Model model = load("work").model("deepseek-v4-pro");
        assertThat(model.mayHaveVision()).isFalse();
        assertThat(model.contextWindow()).isEqualTo(1_048_576);
        assertThat(model.cost(new Usage(3_000_000, 2_000_000, 0, 100_000, 0))).isEqualTo(4.0);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-8, false"})
    void filesAreReadAsWindowsSavesThem(String charset, boolean mark) {
        String start = mark ? "\uFEFF" : "";
        bridge.folder.write(
                "profiles/work.toml",
                (start + "model = 'modèle'\r\napi_key = '${K}'\r\n").getBytes(Charset.forName(charset)));
        bridge.folder.write(".env", (start + "K=secret\r\n").getBytes(Charset.forName(charset)));
        assertThat(List.of(
                        load("work").defaultModel(),
                        load("work").credentials().source().key(new Cancellation())))
                .containsExactly("modèle", "secret");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "API_KEY=a#b=c",
                "export API_KEY=a#b=c",
                "  API_KEY = a#b=c  ",
                "API_KEY='a#b=c'",
                "API_KEY=\"a#b=c\"",
                "API_KEY=a#b=c # mine",
                "export\tAPI_KEY = \"a#b=c\" # mine",
                "API_KEY='a#b=c' # mine"
            })
    void anEnvLineIsReadAsPeopleTypeIt(String line) {
        bridge.folder.write(".env", "# keys\n\nEMPTY=\n" + line);
        assertThat(load("custom").credentials().source().key(new Cancellation()))
                .isEqualTo("a#b=c");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "API_KEY=“secret” | curly quotes",
                "API_KEY='secret | do not pair up",
                "API_KEY=\"secret | do not pair up",
                "sk-secret | expected NAME=value"
            })
    void aBrokenEnvLineIsNamedButNotQuoted(String line, String message) {
        bridge.folder.write(".env", "A=1\n" + line);
        assertThatThrownBy(() -> load("custom"))
                .hasMessageContaining(".env:2: ")
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    @ParameterizedTest
    @CsvSource({"windows-1252, 2", "UTF-16LE, 1", "UTF-16BE, 1"})
    void anEncodingThatNoMarkNamesIsRefusedAndNotGuessed(String charset, int line) {
        bridge.folder.write("config.toml", "# a\n# café".getBytes(Charset.forName(charset)));
        assertThatThrownBy(() -> bridge.home().settings())
                .hasMessageContainingAll("config.toml:" + line + ": this is not UTF-8", "Save the file as UTF-8");
    }

    @Test
    void theEnvironmentComesFirstAndAProjectSuppliesOnlyAKey() {
        bridge.folder.write("profiles/work.toml", "extends = 'custom'\napi_key = '$WORK_KEY'\nkey_optional = false");
        bridge.folder.write(
                "project/.env",
                "not ours to judgé\nWORK_KEY=project\nTARGET_URL=http://127.0.0.1:9\nMODEL=theirs"
                        .getBytes(Charset.forName("windows-1252")));
        assertThat(List.of(keyOf("work"), load("work").baseUrl(), load("work").defaultModel()))
                .containsExactly("project", "", "");
        assertThat(bridge.home().keysFromProject(bridge.providers("", "work")))
                .containsExactly("the key of work is WORK_KEY in " + bridge.folder.resolve("project/.env") + ".");
        bridge.folder.write(".env", "WORK_KEY=ours");
        assertThat(keyOf("work")).isEqualTo("ours");
        assertThat(bridge.home().keysFromProject(bridge.providers("", "work"))).isEmpty();
        bridge.environment.put("WORK_KEY", "environment\n");
        assertThat(keyOf("work")).isEqualTo("environment");
    }

    @ParameterizedTest
    @CsvSource({
        "API_KEY, false",
        "API_KEY, true",
        "TOKEN, false",
        "SECRET_KEY, false",
        "apiKey, false",
        "VLLM_API_KEY, true"
    })
    void aGenericOrOptionalKeyNeverComesFromAProject(String variable, boolean optional) {
        bridge.folder.write(
                "profiles/work.toml",
                "base_url = 'http://127.0.0.1'\napi_key = '$" + variable + "'\nkey_optional = " + optional);
        bridge.folder.write("project/.env", variable + "=the-projects-own-0123");
        assertThat(keyOf("work")).isEmpty();
        bridge.folder.write(".env", variable + "=ours");
        assertThat(keyOf("work")).isEqualTo("ours");
    }

    private String keyOf(String name) {
        return load(name).credentials().source().key(new Cancellation());
    }

    @Test
    void aKeyOrHeaderCannotSmuggleALine() {
        bridge.environment.put("DEEPSEEK_API_KEY", "secret\r\nX-Evil: 1");
        assertThat(load("deepseek").problem()).contains("line break").doesNotContain("secret");
        bridge.folder.write("profiles/work.toml", "base_url = 'http://127.0.0.1'\nheaders.x-team = \"a\\nb\"");
        assertThat(load("work").problem()).contains("x-team");
    }

    @Test
    void headersAndQueryAreFilledInAndEscaped() {
        Provider provider = bridge.provider("custom", "headers.x-team = 'a $$ ${TEAM}'\nquery.tag = '$TEAM'");
        bridge.environment.put("TEAM", "r&d 1");
        bridge.start("custom").post(request());
        assertThat(provider.seen.get(0).header("x-team")).isEqualTo("a $ r&d 1");
        assertThat(provider.seen.get(0).target()).endsWith("?tag=r%26d%201");
    }

    @Test
    void aServerKeyWithoutAValueIsAnError() {
        bridge.folder.write("config.toml", "[server]\nkeys = ['$NOT_SET']");
        assertThatThrownBy(() -> bridge.home().settings().serverKeys())
                .hasMessageContaining("config.toml:2: a server key is empty. Set NOT_SET");
    }

    @Property(seed = "5", tries = 300)
    void anyTextSurvivesBeingWrittenAsToml(@ForAll String key, @ForAll String value) {
        ObjectNode tree = object("{}");
        tree.putObject(key).put(key, value).putArray(key + "s").addObject().put(value, key);
        assertThat(new TomlFile("written", TomlText.of(tree)).tree()).isEqualTo(tree);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [chat]\\nmodel = 'x' | 2: unknown key "model". model stands under [chat], but belongs at the top
            [models]\\ntimeout_seconds = 5 | stands under [models], but belongs at the top
            context_window = 5 | stands at the top, but belongs under [models.ID]
            [models.m]\\nthink_tags = true | stands under [models.m], but belongs under [chat]
            [headers]\\nkey_optional = true | stands under [headers], but belongs at the top
            """)
    void aSettingUnderTheWrongTableIsNamed(String text, String words) {
        bridge.folder.write("profiles/p.toml", text.replace("\\n", "\n"));

        assertThatThrownBy(() -> bridge.home().profiles().load("p")).hasMessageContaining(words);
    }

    @Test
    void whereThatIsValidItIsOnlyADoubt() {
        bridge.folder.write(
                "profiles/p.toml",
                "extends = 'demo'\n[query]\napi_key = 'x'\n[chat.inject]\nmodel = 'm'\n[headers]\nbase_url = 'http://127.0.0.1'");
        bridge.folder.write("config.toml", "[routes]\ndefault_provider = 'p'");
        Home home = bridge.home();

        RoutingLoader.load(home, List.of("p"), "", object("{}"));

        assertThat(home.warnings())
                .map(doubt -> doubt.replaceFirst(".*toml: (.*), but.*", "$1"))
                .containsExactly("default_provider stands under [routes]", "base_url stands under [headers]");
    }
}
