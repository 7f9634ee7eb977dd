package codexbridge.gateway.attempt;

import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.ModelTable;
import codexbridge.responses.read.Request;
import java.util.Optional;
import java.util.stream.Stream;

/** What an adjustment gives up, with the keys of a model and the fields of a request by which it does. */
enum Loss {
    PICTURES("vision max_images"),
    OLD_THINKING("include"),
    EFFORT("efforts thinking reasoning enable_thinking"),
    ANSWER_SCHEMA("structured_output json_schema response_format"),
    TOOL_SCHEMAS("strict_tools simple_schemas"),
    TOOL_CHOICE(
            "tool_choice toolConfig tool_choices tool_choices_thinking forced_tool_choice parallel_tool_calls disable_parallel_tool_use"),
    SETTING(
            "temperature top_p topP presence_penalty frequency_penalty presencePenalty frequencyPenalty service_tier verbosity");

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
        return namesIn(adjustment)
                .flatMap(name -> Stream.of(values()).filter(loss -> loss.names.contains(" " + name + " ")))
                .filter(loss -> loss != TOOL_CHOICE || request.restrictsCalls())
                .findFirst();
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
