package codexbridge.discovery;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.base.Printable;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.ListedModel;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what a server says of a model, in any of the shapes in use. A value of the wrong kind counts as not given. */
final class ListEntries {
    /** The window that a server runs a model with. */
    private static final List<String> WINDOW_IN_USE = List.of("n_ctx", "max_model_len");
    /** Else these, unless the server loads models on demand: then they are only the size that it was trained for. */
    private static final List<String> WINDOWS = Lists.words("""
            context_length context_window max_context_length max_input_tokens inputTokenLimit max_prompt_length""");

    private static final List<String> CEILINGS =
            List.of("max_completion_tokens", "max_output_tokens", "outputTokenLimit", "max_tokens");
    private static final List<String> VISION = List.of(
            "/capabilities/image_input/supported", "/capabilities/vision", "/supports_image_in", "/modalities/vision");
    private static final List<String> INPUTS = List.of("/architecture/input_modalities", "/input_modalities");
    private static final List<String> OUTPUTS = List.of("/architecture/output_modalities", "/output_modalities");
    private static final List<String> EFFORTS = List.of(
            "/reasoning/supported_efforts",
            "/effort/supported_levels",
            "/think_efforts/valid_efforts",
            "/chat_template_caps/reasoning_effort_levels");
    private static final List<String> THINKS = List.of("/supports_reasoning", "/capabilities/reasoning");
    private static final List<String> CAN_WORK = List.of(
            "/capabilities/completion_chat",
            "/capabilities/function_calling",
            "/capabilities/trained_for_tool_use",
            "/chat_template_caps/supports_tool_calls");
    /** Lists of all that a model can do. */
    private static final List<String> FEATURES =
            List.of("/supported_parameters", "/supported_features", "/capabilities");

    private static final Pattern NO_CHAT = Pattern.compile(
            "(?i)embed|rerank|whisper|transcri|moderation|dall-e|(?<![a-z])(tts|stt|asr|speech|realtime|orpheus|imagen|veo|sora|gpt-image|gpt-audio)(?![a-z])");
    private static final Pattern NUM_CTX = Pattern.compile("(?:num_ctx|--ctx-size|(?<= )-c)\\s+(\\d{1,9})");
    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final long LARGEST_WINDOW = 1_000_000_000;

    private ListEntries() {}

    /** The entry's id, without control characters, since it reaches the terminal. */
    static String idOf(JsonNode entry) {
        return Printable.of(Json.firstString(entry, "id", "key", "name"))
                .replaceFirst("^models/", "")
                .replaceAll("[\\n\\t]", "");
    }

    /** The entries of a list of models; a missing node if {@code answer} is no list. */
    static JsonNode entriesOf(JsonNode answer) {
        JsonNode entries = answer.has("data") ? answer.path("data") : answer.path("models");
        return entries.isArray() ? entries : Json.missing();
    }

    /** Whether the entry tells how a server is running now, which no cache may keep. */
    static boolean isOfTheMoment(JsonNode entry) {
        return loadsOnDemand(entry) || count(entry, WINDOW_IN_USE) > 0;
    }

    static ListedModel read(JsonNode entry) {
        return read(entry, false);
    }

    /** A {@code hosted} model runs with the whole window that it was trained for. */
    static ListedModel read(JsonNode entry, boolean hosted) {
        List<String> features = firstList(entry, FEATURES);
        ObjectNode facts = Json.object()
                .put(
                        ListedModel.WINDOW,
                        positive(
                                hosted || entry.has("remote_host")
                                        ? Math.max(windowOf(entry), trainedWindowOf(entry))
                                        : windowOf(entry)))
                // A server's own settings hold defaults under the same names.
                .put(
                        "output_ceiling",
                        entry.has("default_generation_settings") ? null : positive(count(entry, CEILINGS)))
                .put("vision", visionOf(entry))
                .<ObjectNode>set("price", ListedPrices.of(entry))
                .removeNulls();
        boolean silentOnNone = addEfforts(entry, features, facts);
        String id = idOf(entry);
        boolean usable = !NO_CHAT.matcher(id).find()
                && !Json.string(entry, "type").matches("embeddings?|rerank|image|audio|moderation")
                && requireNonNullElse(firstList(entry, OUTPUTS), List.of("text"))
                        .contains("text")
                && CAN_WORK.stream().allMatch(flag -> entry.at(flag).asBoolean(true))
                && (features == null || features.contains("tools") || features.contains("tool_use"));
        boolean loaded = !entry.path("loaded_instances").isEmpty()
                || entry.at("/status/value").asText().equals("loaded");
        return new ListedModel(
                id,
                Stream.of("aliases", "variants", "loaded_instances.id")
                        .flatMap(path -> DottedPath.all(entry, path))
                        .filter(JsonNode::isTextual)
                        .map(JsonNode::asText)
                        .distinct()
                        .toList(),
                usable,
                loaded,
                entry.has("remote_host") || ListedModel.isCloudName(id),
                facts,
                silentOnNone,
                endingOf(entry));
    }

    private static String endingOf(JsonNode entry) {
        Matcher date = DATE.matcher(Json.string(entry, "retires_at"));
        return switch (Json.string(entry, "lifecycle")) {
            case "retired" -> "is retired";
            case "deprecated" -> date.lookingAt() ? "is to be retired on " + date.group() : "is deprecated";
            default -> "";
        };
    }

    /** Ollama names it after the model's architecture. */
    private static long trainedWindowOf(JsonNode entry) {
        JsonNode info = entry.path("model_info");
        return count(
                info,
                info.propertyStream()
                        .map(Map.Entry::getKey)
                        .filter(key -> key.matches("[^.]+\\.context_length"))
                        .toList());
    }

    private static long windowOf(JsonNode entry) {
        long inUse = count(entry, WINDOW_IN_USE);
        if (inUse > 0) {
            return inUse;
        }
        Matcher configured = NUM_CTX.matcher(
                Json.string(entry, "parameters") + " " + String.join(" ", Json.strings(entry.at("/status/args"))));
        return configured.find()
                ? Long.parseLong(configured.group(1))
                : count(loadsOnDemand(entry) ? entry.path("loaded_instances") : entry, WINDOWS);
    }

    private static boolean loadsOnDemand(JsonNode entry) {
        return entry.has("loaded_instances") || entry.at("/status/value").isTextual();
    }

    private static @Nullable Boolean visionOf(JsonNode entry) {
        Boolean flag = firstFlag(entry, VISION);
        List<String> inputs = firstList(entry, INPUTS);
        List<String> capabilities = firstList(entry, List.of("/capabilities"));
        if (flag != null || (inputs == null && capabilities == null)) {
            return flag;
        }
        return inputs != null
                ? inputs.contains("image")
                : requireNonNull(capabilities).contains("vision");
    }

    /** Adds a model's efforts to its facts, and returns whether they leave open if thinking can be turned off. */
    private static boolean addEfforts(JsonNode entry, @Nullable List<String> features, ObjectNode facts) {
        JsonNode types = entry.at("/capabilities/thinking/types");
        List<String> levels = firstList(entry, EFFORTS);
        Boolean thinks = firstFlag(entry, THINKS);
        JsonNode mandatory = entry.at("/reasoning/mandatory");
        Boolean canStop = mandatory.isBoolean()
                ? Boolean.valueOf(!mandatory.asBoolean())
                : firstFlag(types, List.of("/disabled/supported"));
        if (types.at("/adaptive/supported").asBoolean()) {
            facts.put("thinking_style", "adaptive");
            JsonNode effort = entry.at("/capabilities/effort");
            levels = !effort.isObject()
                    ? null
                    : Effort.LADDER.stream()
                            .filter(level ->
                                    effort.path(level).path("supported").asBoolean())
                            .toList();
        } else if (types.at("/enabled/supported").asBoolean()) {
            facts.put("thinking_style", "budget");
            levels = Effort.BY_BUDGET;
        } else if (entry.at("/capabilities/thinking/supported").equals(BooleanNode.FALSE)) {
            levels = List.of(Effort.NONE);
        } else if (levels == null && entry.at("/capabilities/reasoning").equals(BooleanNode.TRUE)) {
            // Mistral's, which are either on or off.
            levels = List.of(Effort.NONE, "high");
        } else if (levels == null && (Boolean.FALSE.equals(thinks) || lacksThinking(entry, features))) {
            facts.set("efforts", Json.array());
        }
        List<String> offered = requireNonNullElse(levels, List.of());
        if (Effort.LADDER.stream().anyMatch(offered::contains)) {
            facts.set(
                    "efforts",
                    Json.array(Effort.LADDER.stream()
                            .filter(level ->
                                    (level.equals(Effort.NONE) && canStop != null) ? canStop : offered.contains(level))
                            .toList()));
        }
        if (!facts.has("efforts") && Boolean.FALSE.equals(canStop)) {
            facts.set("efforts", Json.array(Effort.BY_BUDGET.subList(1, Effort.BY_BUDGET.size())));
        }
        return canStop == null && !offered.contains(Effort.NONE);
    }

    /** Whether the entry shows that the model cannot think. Gemini leaves out a flag that is false. */
    private static boolean lacksThinking(JsonNode entry, @Nullable List<String> features) {
        return entry.has("supportedGenerationMethods")
                ? !entry.path("thinking").asBoolean()
                : features != null
                        && !entry.has("reasoning")
                        && features.stream().noneMatch(feature -> feature.matches("thinking|reasoning.*"));
    }

    /** Under the first of these names that has one: the entry's own figure, else the least of its hosts'; 0 if none. */
    private static long count(JsonNode entry, List<String> names) {
        for (String name : names) {
            OptionalLong least = (entry.hasNonNull(name) ? List.of(entry.get(name)) : entry.findValues(name))
                    .stream()
                            .filter(value -> !value.isBoolean())
                            .mapToLong(JsonNode::asLong)
                            .filter(value -> value > 0 && value <= LARGEST_WINDOW)
                            .min();
            if (least.isPresent()) {
                return least.getAsLong();
            }
        }
        return 0;
    }

    private static @Nullable Long positive(long count) {
        return count > 0 ? count : null;
    }

    private static @Nullable Boolean firstFlag(JsonNode entry, List<String> pointers) {
        return pointers.stream()
                .map(entry::at)
                .filter(JsonNode::isBoolean)
                .map(JsonNode::asBoolean)
                .findFirst()
                .orElse(null);
    }

    private static @Nullable List<String> firstList(JsonNode entry, List<String> pointers) {
        return pointers.stream()
                .map(entry::at)
                .filter(list -> list.isArray() && !list.isEmpty())
                .map(Json::strings)
                .findFirst()
                .orElse(null);
    }
}
