package codexbridge.e2e.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import codexbridge.testing.Screen;
import java.awt.image.BufferedImage;
import java.io.IOException;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real Codex shows its user what was given up, and gives the notice back unchanged. */
class LossNoticesIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private Provider refusingHighEffort(String name) {
        Provider provider = machine.provider(name);
        return provider.always(view -> provider.last().toString().contains("effort\":\"high\"")
                ? Move.error(400, "effort should be low or medium")
                : view.prompt().contains("Hello") && view.results.isEmpty()
                        ? Move.calls(Move.shell("true"))
                        : Move.say("The answer."));
    }

    @ParameterizedTest
    @ValueSource(strings = {"custom", "openai"})
    void execPrintsItOnceAndApartFromTheAnswer(String name) {
        Provider provider = refusingHighEffort(name);

        Machine.Outcome outcome = machine.bridge("run --provider " + name + " --effort high -- exec Hello")
                .succeeded();

        assertThat(outcome.out()).isEqualTo("The answer.\n");
        assertThat(outcome.err())
                .containsOnlyOnce("refused effort high, so the effort is now medium")
                .doesNotContain("add to its profile");
        assertThat(provider.seen).hasSize(3);
        assertThat(provider.last().toString()).doesNotContain("refused effort");
    }

    @Test
    void itStaysOnTheScreenWhenTheTurnHasEnded() throws IOException {
        machine.home.write(
                ".config/codex-bridge/profiles/few.toml",
                "extends = 'demo'\nmodels.demo = { vision = true, max_images = 1 }");
        machine.trust("project");
        ImageIO.write(
                new BufferedImage(32, 32, BufferedImage.TYPE_INT_RGB),
                "png",
                machine.home.resolve("project/a.png").toFile());

        Screen screen = new Screen(machine, "sh").enter("codex-bridge few -- Hello -i a.png,a.png");

        assertThat(screen.await("a script, not a model").text()).contains("few would not take the oldest picture");
    }
}
