package codexbridge.gateway.attempt;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.refusal.NamedLimits;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * Works out the adjustments that spare a model the refusal of something which only tunes a request. Each step asks for less
 * than the one before, so none leads back. None mean that there is nothing to try.
 *
 * @param errorText what the provider said
 * @param sent the body that it refused
 */
record SettingRemedies(Model model, WireSettings wire, String errorText, JsonNode sent) {

    private static final Pattern OF_A_VALUE =
            Pattern.compile("value|level|type.disabled|be disabled|mandatory|invalid (?!param|field|arg|json)");

    private static final String NAME = "\\W{0,3}(?:the )?\\W?([a-z]+(?:[_.][a-z]+)+)";
    private static final Pattern NEW_NAME =
            Pattern.compile("(?:\\buse|renamed to|did you mean|replaced (?:by|with)|in favou?r of)" + NAME);

    /** The efforts that are left to try. {@code narrowed} tells that this request has had an effort refused before, which no list may bring back. */
    List<String> otherEfforts(String asked, boolean narrowed) {
        String refused = wire.paths().effort().stream()
                .map(field -> DottedPath.get(sent, field).asText())
                .filter(Effort.LADDER::contains)
                .findFirst()
                .orElse(requireNonNullElse(model.effort(asked).level(), ""));
        Set<String> words = Set.copyOf(List.of(errorText.split("[^a-z_]+")));
        List<String> others = (narrowed ? model.efforts() : Effort.LADDER)
                .stream().filter(level -> !level.equals(refused)).toList();
        List<String> listed = others.stream().filter(words::contains).toList();
        // After two levels, and with none listed, it is thinking by levels that is refused.
        boolean ofTheValue = !refused.isEmpty()
                && !narrowed
                && (words.contains(refused) || OF_A_VALUE.matcher(errorText).find());
        return !listed.isEmpty()
                ? listed
                : ofTheValue ? others.stream().filter(model.efforts()::contains).toList() : List.of();
    }

    /** Only to a name of the same meaning: the limit stays a limit, and an effort an effort. */
    Adjustments renamed(List<String> blamed) {
        Matcher wish = NEW_NAME.matcher(errorText);
        String name = wish.find() ? wish.group(1) : "";
        for (String field : blamed) {
            if (!DottedPath.has(sent, name) && lastWordOf(name).equals(lastWordOf(field))) {
                String ours = model.chat().rewrites().rename().entrySet().stream()
                        .filter(rename -> rename.getValue().equals(field))
                        .map(Map.Entry::getKey)
                        .findFirst()
                        .orElse(field);
                return Adjustments.setting("chat.rename", Json.object().put(ours, name));
            }
        }
        return Adjustments.NONE;
    }

    /** A limit that the client set is not capped, so such a request stays as it is. With none sent, the provider assumed a larger one. */
    Adjustments lowerCeiling() {
        long refused = wire.paths().limitIn(sent);
        // Google's range ends "(exclusive)".
        long excluded = errorText.contains("exclusive") ? 1 : 0;
        LongStream named = NamedLimits.ofSize(errorText).map(figure -> figure - excluded);
        OptionalLong limit = refused == 0
                ? named.min()
                : named.filter(figure -> figure < refused - excluded).max();
        return limit.isPresent()
                ? Adjustments.setting(
                        refused == 0 ? "max_output_tokens" : "output_ceiling", LongNode.valueOf(limit.getAsLong()))
                : Adjustments.NONE;
    }

    private static String lastWordOf(String field) {
        return field.replaceFirst(".*[_.]", "");
    }
}
