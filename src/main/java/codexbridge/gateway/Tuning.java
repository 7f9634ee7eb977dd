package codexbridge.gateway;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.ChatQuirks;
import codexbridge.provider.Effort;
import codexbridge.provider.Lines;
import codexbridge.provider.Model;
import codexbridge.provider.Protocol;
import codexbridge.turn.Turn;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Works out the lines that spare a model the refusal of something which only tunes a request. Each step asks for less
 * than the one before, so none leads back. No lines mean that there is nothing to try.
 *
 * @param errorText what the provider said
 * @param sent the body that it refused
 */
record Tuning(Model model, String errorText, JsonNode sent) {
    private static final List<String> EFFORT_FIELDS = List.of(
            "/reasoning_effort",
            "/reasoning/effort",
            "/output_config/effort",
            "/generationConfig/thinkingConfig/thinkingLevel");
    private static final List<String> LIMIT_FIELDS =
            List.of("/max_tokens", "/max_completion_tokens", "/generationConfig/maxOutputTokens");
    private static final Pattern OF_A_VALUE =
            Pattern.compile("value|level|type.disabled|be disabled|mandatory|invalid (?!param|field|arg|json)");
    /** No smaller figure can be the limit of an answer, and such figures are often statuses. */
    private static final Pattern FIGURE = Pattern.compile("(?<![\\w.-])\\d{4,7}(?![\\w-])");

    private static final String NAME = "\\W{0,3}(?:the )?\\W?([a-z]+(?:[_.][a-z]+)+)";
    private static final Pattern NEW_NAME =
            Pattern.compile("(?:\\buse|renamed to|did you mean|replaced (?:by|with)|in favou?r of)" + NAME);

    /** {@code narrowed} tells that this request has had an effort refused before, which no list may bring back. */
    JsonNode otherEfforts(String asked, boolean narrowed) {
        String refused = EFFORT_FIELDS.stream()
                .map(field -> sent.at(field).asText())
                .filter(Effort.LADDER::contains)
                .findFirst()
                .orElse(requireNonNullElse(model.effort(asked).level(), ""));
        Set<String> words = Set.copyOf(List.of(errorText.split("[^a-z_]+")));
        List<String> others = (narrowed ? model.efforts() : Effort.LADDER)
                .stream().filter(level -> !level.equals(refused)).toList();
        List<String> listed = others.stream().filter(words::contains).toList();
        boolean ofTheValue = !refused.isEmpty()
                && (words.contains(refused) || OF_A_VALUE.matcher(errorText).find());
        List<String> left = !listed.isEmpty()
                ? listed
                : ofTheValue ? others.stream().filter(model.efforts()::contains).toList() : List.of();
        return Json.object().set("efforts", Json.array(left));
    }

    /** Only to a name of the same meaning: the limit stays a limit, and an effort an effort. */
    JsonNode renamed(List<String> blamed) {
        Matcher wish = NEW_NAME.matcher(errorText);
        String name = wish.find() ? wish.group(1) : "";
        for (String field : blamed) {
            if (!DottedPath.has(sent, name) && lastWordOf(name).equals(lastWordOf(field))) {
                String ours = model.chat().rewrites().rename().entrySet().stream()
                        .filter(rename -> rename.getValue().equals(field))
                        .map(Map.Entry::getKey)
                        .findFirst()
                        .orElse(field);
                return Lines.ofChat("rename", Json.object().put(ours, name));
            }
        }
        return Json.object();
    }

    /** A limit that the client set is not capped, so such a request stays as it is. */
    JsonNode lowerCeiling() {
        long refused = LIMIT_FIELDS.stream()
                .mapToLong(field -> sent.at(field).asLong())
                .max()
                .orElse(0);
        // Google's range ends "(exclusive)".
        long excluded = errorText.contains("exclusive") ? 1 : 0;
        OptionalLong ceiling = FIGURE.matcher(errorText)
                .results()
                .mapToLong(figure -> Long.parseLong(figure.group()) - excluded)
                .filter(figure -> figure < refused - excluded)
                .max();
        return ceiling.isPresent() ? Json.object().put("output_ceiling", ceiling.getAsLong()) : Json.object();
    }

    JsonNode otherToolChoice() {
        JsonNode choice = sent.path("tool_choice");
        if (model.traits().protocol() == Protocol.ANTHROPIC
                && Json.string(choice, "type").matches("any|tool")) {
            return Json.object().put("forced_tool_choice", false);
        }
        if (model.traits().protocol() != Protocol.CHAT) {
            return Lines.dropping(List.of(sent.has("toolConfig") ? "toolConfig" : "tool_choice"));
        }
        String refused = choice.isObject() ? "named" : choice.asText();
        ObjectNode chat = Json.object()
                .set("tool_choices_thinking", without(refused, model.chat().toolChoicesThinking()));
        if (!errorText.matches("(?s).*(thinking|reasoning).*")) {
            chat.set("tool_choices", without(refused, model.chat().toolChoices()));
        }
        return Json.object().set("chat", chat);
    }

    JsonNode plainerFormat() {
        ChatQuirks.SchemaSupport support = model.chat().schemaSupport();
        if (model.traits().protocol() != Protocol.CHAT
                || !sent.at("/response_format/type").asText().equals("json_schema")) {
            return Json.object().put("structured_output", false);
        }
        boolean besideTools = support == ChatQuirks.SchemaSupport.ALWAYS
                && sent.has("tools")
                && errorText.matches("(?s).*\\b(tools?|functions?)\\b.*");
        return Lines.ofChat("json_schema", TextNode.valueOf(besideTools ? "without_tools" : "json_object"));
    }

    private static JsonNode without(String refused, List<Turn.ToolChoice.Mode> modes) {
        return Json.array(modes.stream()
                .map(mode -> mode.name().toLowerCase(Locale.ROOT))
                .filter(mode -> !mode.equals(refused))
                .toList());
    }

    private static String lastWordOf(String field) {
        return field.replaceFirst(".*[_.]", "");
    }
}
