package codexbridge.e2e.providers;

import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Host;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real Codex shows pictures to DeepSeek, which takes none. */
class PicturesIT {
    private static final String EYES_KEY = "sk-eyes-0123456789abcdefgh";

    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider deepseek = machine.provider("deepseek", Provider.ON_PRO);
    private final Provider eyes = machine.provider("gemini");
    private final Path file = machine.home.resolve("project/shot.png");

    @BeforeEach
    void drawAPicture() throws IOException {
        ImageIO.write(new BufferedImage(32, 32, BufferedImage.TYPE_INT_RGB), "png", file.toFile());
        eyes.always(view -> Move.say("Sight " + eyes.seen.size()));
        machine.trust("project");
    }

    /** Those of the user's thread, without the requests for a title. */
    private List<Integer> turns() {
        return IntStream.range(0, deepseek.views.size())
                .filter(i -> deepseek.views.get(i).tools.contains("view_image")
                        && !deepseek.seen.get(i).body().has("response_format"))
                .boxed()
                .toList();
    }

    private void assertExtends(int later, int earlier) {
        assertThat(deepseek.prompt(later)).startsWith(deepseek.prompt(earlier).toArray(JsonNode[]::new));
    }

    @Test
    void anAttachedPictureIsDescribedOnceForTheLaunchAndForItsResume() {
        Machine.Outcome first = machine.bridge("deepseek --vision gemini exec", "Why is it black?", "-i", "shot.png")
                .succeeded();
        machine.bridge("deepseek --vision gemini exec resume --last", "Go on").succeeded();

        assertThat(eyes.seen).hasSize(1);
        assertThat(eyes.last().toString())
                .contains("iVBOR", "Why is it black?")
                .doesNotContain(machine.home.path().toString());
        assertThat(deepseek.refusals).isEmpty();
        assertThat(deepseek.last().toString()).contains("Sight 1");
        assertExtends(1, 0);
        assertThat(first.out()).isEqualTo("ok\n");
        assertThat(first.err())
                .contains("2 requests, 200 tokens in", "--vision gemini")
                .containsPattern("for pictures on gemini/\\S+: 1 request, 100 tokens in .*\\$");
        assertThat(machine.inProcess("usage").succeeded().out()).contains("gemini/", "deepseek/");
    }

    @Test
    void viewImageAndAnMcpToolAreDescribedAndTheKeyIsHidden() throws IOException {
        machine.environment.put("EYES", EYES_KEY);
        machine.home.write(
                ".config/codex-bridge/profiles/gemini.toml", eyes.profile("gemini") + "headers.x-team-key = '$EYES'");
        machine.home.write(".config/codex-bridge/config.toml", "vision = 'gemini'");
        machine.home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "[mcp_servers.words]\ncommand = 'node'\nargs = ['" + Machine.CHECKOUT
                        + "/src/test/resources/mcp-server.js']\n");
        Move view = Move.calling("view_image", "{path: 'shot.png'}");
        deepseek.then(
                view,
                view,
                Move.calling(
                        "mcp__words__reverse",
                        "{text: '" + Base64.getEncoder().encodeToString(Files.readAllBytes(file)) + "'}"),
                Move.calls(Move.shell("env")));

        machine.bridge("deepseek exec", "Look twice").succeeded();

        List<String> results = deepseek.lastView().results;
        IntStream.range(0, 3)
                .forEach(i -> assertThat(results.get(i)).contains("<picture_description>", "Sight " + (i + 1)));
        IntStream.range(0, 4).forEach(i -> assertExtends(i + 1, i));
        assertThat(results.get(3)).contains("HOME=").doesNotContain(EYES_KEY);
        assertThat(eyes.views).hasSize(3).allMatch(look -> look.prompt().endsWith("Look twice"));
    }

    @Test
    @Tag("slow")
    void aPasteInTheTerminalLastsThroughAForkAndReachesAModelThatSees() {
        deepseek.always(view -> Move.say("Answer " + turns().size()));
        Screen screen = new Screen(machine, "sh")
                .reaching(deepseek)
                .reaching(eyes)
                .enter("codex-bridge deepseek --vision gemini")
                .awaitCodex();

        screen.paste(file.toString()).await("[Image #1]").ask("What is this?", "Answer 1");
        screen.enter("/quit")
                .await("to resume")
                .enter("clear; codex-bridge deepseek --vision gemini fork --last")
                .awaitCodex();
        screen.ask("And now?", "Answer 2");
        screen.enter("/model")
                .await("pictures described")
                .choose("deepseek-flash")
                .await("Thinking at low")
                .choose("Low")
                .await("deepseek-flash low");
        screen.ask("Look yourself", "Answer 3");

        assertThat(eyes.seen).hasSize(1);
        assertThat(deepseek.prompt(turns().get(0)).toString()).contains("Sight 1");
        assertExtends(turns().get(1), turns().get(0));
        assertThat(deepseek.prompt(turns().get(2)).toString())
                .contains("data:image/png;base64,")
                .doesNotContain("Sight 1");
        assertThat(deepseek.refusals).isEmpty();
    }

    @Test
    void escapeCancelsASlowDescriberAndAFailureStaysOnTheScreen() {
        CompletableFuture<String> held = new CompletableFuture<>();
        eyes.then(Move.holding("", held)).always(view -> Move.error(500, "out of order"));
        deepseek.always(view -> Move.say("Done without it"));
        Screen screen = new Screen(machine, "sh")
                .reaching(deepseek)
                .reaching(eyes)
                .enter("codex-bridge deepseek --vision gemini -- Look -i shot.png");
        until("the describer is asked", () -> !eyes.seen.isEmpty());

        screen.pressUntil("Escape", "interrupted");
        until("the describer sees the hang-up", held::isCancelled);

        assertThat(turns()).isEmpty();
        assertThat(screen.ask("Again", "Done without it").text()).contains("a picture was not described");
    }

    @Test
    void aDescriberThatCannotServeStopsTheLaunch() {
        machine.fakeCodex("0.177.3", "touch started");
        machine.provider("openrouter")
                .pages
                .put("/models", "{data: [{id: 'a/b', architecture: {input_modalities: ['text']}}]}");
        Map.of(
                        "deepseek",
                        "as in --vision deepseek/deepseek-flash",
                        "anthropic",
                        "ANTHROPIC_API_KEY",
                        "openrouter/a/b",
                        "openrouter/a/b cannot see",
                        "demo",
                        "is a script",
                        "tavily",
                        "only searches",
                        "gemeni",
                        "gemini",
                        EYES_KEY,
                        "looks like a key")
                .forEach((describer, words) -> {
                    Machine.Outcome outcome = machine.bridge("deepseek --vision " + describer + " exec Hi");
                    assertThat(outcome.status()).as(describer).isEqualTo(2);
                    assertThat(outcome.err()).contains(words).doesNotContain(EYES_KEY);
                });
        assertThat(machine.home.resolve("project/started")).doesNotExist();
    }

    @Test
    void theFlagIsMentionedOnlyWhereItWouldHelpAndStatusShowsTheSetting() {
        machine.fakeCodex("0.177.3", "true");
        assertThat(machine.bridge("deepseek exec Hi").succeeded().err()).containsOnlyOnce("--vision");
        assertThat(machine.bridge("deepseek/deepseek-flash exec Hi").succeeded().err())
                .doesNotContain("--vision");
        assertThat(machine.bridge("deepseek --version").succeeded().out()).contains("codex-");
        assertThat(machine.inProcess("status").out()).containsPattern("vision +off");

        machine.home.write(".config/codex-bridge/config.toml", "vision = 'deepseek/deepseek-flash'");

        assertThat(parse(machine.inProcess("status --json").out())
                        .path("vision")
                        .asText())
                .isEqualTo("deepseek/deepseek-flash");
        assertThat(machine.bridge("deepseek --vision off exec Hi").succeeded().err())
                .doesNotContain("pictures");
    }
}
