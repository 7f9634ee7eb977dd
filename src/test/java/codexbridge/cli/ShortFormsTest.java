package codexbridge.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.cli.args.CommandShape;
import codexbridge.cli.args.ShortForms;
import codexbridge.config.ProviderFlags;
import codexbridge.setup.Context;
import codexbridge.testing.Bridge;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class ShortFormsTest {
    @RegisterExtension
    final Bridge bridge = new Bridge();

    /** Our options, and after a bar what Codex gets. */
    private String meaning(String line) {
        bridge.folder.write("profiles/review.toml", "extends = 'demo'");
        bridge.folder.write("profiles/grok.toml", "extends = 'demo'");
        CommandLine parser = Main.model().commandLine();
        ShortForms forms = new ShortForms(bridge.home());
        List<String> words = forms.withCommand(
                Stream.of(line.split(" ")).map(word -> word.replace('_', ' ')).toList(),
                List.copyOf(parser.getSubcommands().keySet()));
        CommandLine command = parser.getSubcommands().get(words.get(0));
        parser.parseArgs(Stream.concat(
                        Stream.of(words.get(0)),
                        forms
                                .expanded(
                                        CommandShape.ofProgram().subcommands().get(words.get(0)),
                                        words.subList(1, words.size()))
                                .stream())
                .toArray(String[]::new));
        ProviderOptions options = (ProviderOptions) command.getMixins().get("providerOptions");
        ProviderFlags flags =
                options.flags(new Context(bridge.home(), System.out, System.err, false), new HelperOptions());
        List<String> codex = command.getCommand() instanceof RunCommand run ? run.codexArguments : List.of();
        return (words.get(0) + " " + flags.names() + " " + flags.modelName()).strip() + " | " + String.join(",", codex);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            deepseek ¦ run [deepseek] |
            run DeepSeek/deepseek-flash exec --json go ¦ run [deepseek] deepseek-flash | exec,--json,go
            Claude -m x -s read-only ¦ run [anthropic] x | -s,read-only
            run --effort high google/a/b -c x=1 ¦ run [gemini] a/b | -c,x=1
            nvidia/nvidia/nemotron ¦ run [nvidia] nvidia/nvidia/nemotron |
            grok ¦ run [grok] |
            run --provider demo deepseek ¦ run [demo, deepseek] |
            ollama --provider deepseek exec go ¦ run [ollama, deepseek] | exec,go
            ollama claude/x -s read-only kimi hello glm ¦ run [ollama, anthropic, kimi] anthropic/x | -s,read-only,hello,glm
            run olama --effort low exec go ¦ run [olama] | exec,go
            run hello -C review ¦ run [] | hello,-C,review
            --continue ¦ run [] |
            exec resume --last ¦ run [] | exec,resume,--last
            run -C deepseek -p kimi zai ¦ run [glm] | -C,deepseek,-p,kimi
            run demo review --base main --uncommitted ¦ run [demo] | review,--base,main,--uncommitted
            run demo -c --model ¦ run [demo] | -c,--model
            --provider moonshot -mx ¦ run [kimi] x |
            doctor claude/x ¦ doctor [anthropic] x |
            models --json ollama ¦ models [ollama] |
            """)
    void aShortFormIsSpelledOut(String line, String meaning) {
        assertThat(meaning(line).strip()).isEqualTo(meaning);
    }

    /** Each of these worked before there were short forms, with this meaning. */
    @ParameterizedTest
    @CsvSource(delimiter = '¦', textBlock = """
            run -- deepseek ¦ run [] | deepseek
            run exec deepseek ¦ run [] | exec,deepseek
            run review ¦ run [] | review
            run deepseek_is_slow ¦ run [] | deepseek is slow
            run claude/notes.md_is_wrong ¦ run [] | claude/notes.md is wrong
            run deepsek ¦ run [] | deepsek
            run exec go --model kimi --provider a --provider b ¦ run [a, b] kimi | exec,go
            run --model deepseek ¦ run [] deepseek |
            run --log kimi --pass-env glm ¦ run [] |
            run exec -- --provider x -m y -- z ¦ run [] | exec,--provider,x,-m,y,--,z
            run exec - ¦ run [] | exec,-
            run @file ¦ run [] | @file
            serve --listen deepseek --provider demo ¦ serve [demo] |
            doctor --only text,codex --provider demo ¦ doctor [demo] |
            """)
    void anOlderLineMeansWhatItDid(String line, String meaning) {
        assertThat(meaning(line).strip()).isEqualTo(meaning);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "run demo --efort high",
                "run --prov x",
                "run demo --api-key=x",
                "run demo -model x",
                "doctor demo --frobnicate",
                "doctor demo kimi"
            })
    void aNearMissOfOursIsStillAMistake(String line) {
        assertThatThrownBy(() -> meaning(line)).isInstanceOfAny(UserError.class, CommandLine.ParameterException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "depseek, deepseek",
        "cluade, claude",
        "ANTHROPC, anthropic",
        "openr, openrouter",
        "nope, ''",
        "cohere, ''",
        "x, ''"
    })
    void onlyANearMissGetsASuggestion(String typed, String meant) {
        assertThat(Spelling.suggest(typed, bridge.home().profiles().namesAndAliases()))
                .isEqualTo(meant.isEmpty() ? "" : " Did you mean \"" + meant + "\"?");
    }
}
