package codexbridge.wire;

import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.turn.Turn;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The tools and tool choice to send to a provider that may not take the client's choice; null sends no choice. */
public record ToolOffer(List<Turn.Tool> tools, Turn.@Nullable ToolChoice choice) {
    /** A choice that cannot be sent is approached by offering fewer tools. */
    public static ToolOffer of(Turn turn, Predicate<Turn.ToolChoice.Mode> accepted) {
        Turn.ToolChoice choice = turn.options().toolChoice();
        if (choice == null || accepted.test(choice.mode())) {
            return new ToolOffer(turn.tools(), choice);
        }
        List<Turn.Tool> tools = switch (choice.mode()) {
            case NONE -> List.of();
            case NAMED ->
                turn.tools().stream()
                        .filter(tool -> tool.name().equals(choice.tool()))
                        .toList();
            case AUTO, REQUIRED -> turn.tools();
        };
        return new ToolOffer(tools, accepted.test(Turn.ToolChoice.Mode.AUTO) ? Turn.ToolChoice.AUTO : null);
    }

    /** For a wire whose choices the profile lists. */
    public static ToolOffer of(Turn turn, Model model, Effort effort) {
        return of(
                turn,
                mode -> model.chat().tools().choicesAt(effort).contains(mode)
                        && !model.droppedFields().contains("tool_choice")
                        && switch (mode) {
                            case AUTO -> true;
                            // Prevents "Bedrock doesn't support tool_choice=none".
                            case NONE -> !model.settings().abilities().callsNeedTools();
                            case REQUIRED, NAMED -> model.settings().abilities().forcedToolChoice();
                        });
    }
}
