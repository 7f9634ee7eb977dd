package codexbridge.gateway.attempt;

import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.ModelTable;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.node.BooleanNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** What an adjustment gives up, with the keys of a model and the fields of a request by which it does. */
enum Loss {
    PICTURES("vision max_images"),
    OLD_THINKING("include reasoning_replay"),
    HOSTED_TOOLS("plain_responses"),
    CACHE("cache_marks"),
    OUTPUT_ROOM("output_ceiling max_output_tokens"),
    EFFORT("efforts thinking reasoning enable_thinking"),
    ANSWER_SCHEMA("structured_output json_schema response_format"),
    TOOL_SCHEMAS("strict_tools simple_schemas"),
    TOOL_CHOICE(
            "tool_choice toolConfig tool_choices tool_choices_thinking forced_tool_choice parallel_tool_calls disable_parallel_tool_use"),
    SETTING(
            "temperature top_p topP presence_penalty frequency_penalty presencePenalty frequencyPenalty service_tier verbosity");

    /** A program's pictures are then described, or refused with that cause. */
    private static final Adjustment BLIND = new Adjustment.Setting(List.of("vision"), BooleanNode.FALSE);

    private final String names;

    Loss(String names) {
        this.names = " " + names + " ";
    }

    /** Empty if nothing is lost that this request asks for. */
    static Optional<Loss> of(Adjustment adjustment, Request request) {
        if (adjustment instanceof Adjustment.OmitPictures) {
            return Optional.of(PICTURES);
        }
        if (adjustment instanceof Adjustment.OmitReasoning) {
            return Optional.of(OLD_THINKING);
        }
        if (adjustment instanceof Adjustment.Setting setting
                && setting.value().asText().equals("always")) {
            return Optional.empty();
        }
        return namesIn(adjustment)
                .flatMap(name -> Stream.of(values()).filter(loss -> loss.names.contains(" " + name + " ")))
                .filter(loss -> loss != TOOL_CHOICE || request.restrictsCalls())
                .findFirst();
    }

    /** Whether a program would get less than it asked for, in a way that its answer cannot be checked for. */
    static boolean cheatsAProgram(Adjustment adjustment, Request request) {
        return of(adjustment, request)
                .filter(loss -> switch (loss) {
                    case PICTURES -> !adjustment.equals(BLIND);
                    case EFFORT -> !request.effort().isEmpty();
                    case SETTING ->
                        namesIn(adjustment)
                                .map(name -> name.replaceAll("(?=[A-Z])", "_").toLowerCase(Locale.ROOT))
                                .anyMatch(name -> request.body().hasNonNull(name) && !name.equals("service_tier"));
                    case OLD_THINKING, HOSTED_TOOLS, CACHE, OUTPUT_ROOM, ANSWER_SCHEMA, TOOL_SCHEMAS, TOOL_CHOICE ->
                        false;
                })
                .isPresent();
    }

    /** Whether a server that refuses this for a small request refuses it for all. */
    boolean isAServersWay() {
        return this == OLD_THINKING || this == HOSTED_TOOLS || this == CACHE || this == OUTPUT_ROOM;
    }

    /** The last step of each key or field that the adjustment changes. */
    static Stream<String> namesIn(Adjustment adjustment) {
        if (adjustment instanceof Adjustment.Setting setting) {
            String key = setting.key().get(setting.key().size() - 1);
            return key.equals(ModelTable.DROP) ? Json.strings(setting.value()).stream() : Stream.of(key);
        }
        return adjustment instanceof Adjustment.DropField drop
                ? Stream.of(drop.path().replaceFirst(".*\\.", ""))
                : Stream.empty();
    }
}
