package codexbridge.launch;

import static java.util.Objects.requireNonNull;

import codexbridge.codex.CodexArguments;
import codexbridge.codex.ProjectConfig;
import codexbridge.codex.UserConfig;
import codexbridge.json.DottedPath;
import codexbridge.provider.Model;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which of Codex's optional tools a model with a small window does without. They are two fifths of its first prompt. */
public final class OptionalTools {
    static final String AGENTS = "agents.enabled";
    static final String GOALS = "features.goals";

    /** Each with all the settings that turn those tools on. */
    private static final Map<String, List<String>> SWITCHES = Map.of(
            AGENTS,
                    List.of(
                            AGENTS,
                            "features.multi_agent",
                            "features.multi_agent_v2",
                            "features.multi_agent_v2.enabled"),
            GOALS, List.of(GOALS));

    private final Supplier<List<JsonNode>> source;
    private @Nullable List<JsonNode> settings;

    /** {@code source} gives all of Codex's settings that come from the user, and is asked only for a small window. */
    OptionalTools(Supplier<List<JsonNode>> source) {
        this.source = source;
    }

    public static OptionalTools of(UserConfig config, CodexArguments arguments, SavedState state) {
        return new OptionalTools(() -> Stream.concat(
                        Stream.of(config.settings(), config.overrule(state.codexSettings()), arguments.switchedOn()),
                        ProjectConfig.above(List.of(arguments.folder()), config.codexHome()).files().stream())
                .toList());
    }

    /** The settings that are off for this model, for want of room. */
    public List<String> settingsFor(Model model) {
        return model.hasSmallWindow()
                ? Stream.of(AGENTS, GOALS)
                        .filter(tools ->
                                requireNonNull(SWITCHES.get(tools)).stream().noneMatch(this::isOn))
                        .toList()
                : List.of();
    }

    public static String toolsOf(String setting) {
        return setting.equals(AGENTS) ? "sub-agent" : "goal";
    }

    private boolean isOn(String setting) {
        if (settings == null) {
            settings = source.get();
        }
        return settings.stream()
                .anyMatch(layer -> DottedPath.get(layer, setting).asBoolean());
    }
}
