package codexbridge.wire.responses;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.turn.Turn;
import codexbridge.wire.Endpoint;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;

/** Makes the request for a Responses provider. */
public final class Relay implements WireSettings {
    /** All that {@code auth = "forward"} passes on from the caller. */
    public static final List<String> FORWARDED_HEADERS = Lists.words("""
            authorization chatgpt-account-id openai-beta originator user-agent version session_id session-id
            thread-id x-client-request-id x-codex-beta-features x-codex-installation-id x-codex-parent-thread-id
            x-codex-turn-metadata x-codex-turn-state x-codex-window-id x-oai-attestation x-openai-subagent
            x-responsesapi-include-timing-metrics""");

    /** Says which dialect the body is in, so it belongs to the body and goes to every relayed provider. */
    public static final String DIALECT_HEADER = "x-openai-internal-codex-responses-lite";

    /** {@code request} is taken over and changed; its {@code input} is a list of items. */
    public static WireRequest toProvider(ObjectNode request, Model model, Map<String, String> callerHeaders) {
        Profile profile = model.profile();
        request.put("model", model.id())
                .put("stream", model.streams() && request.path("stream").asBoolean());
        if (request.path("input").isArray()) {
            request.set(
                    "input",
                    RelayHistory.clean(
                            request.path("input"), profile.relayQuirks().reasoningText()));
        }
        fitEffort(request, model);
        fitChoiceAndFormat(request, model);
        // Nothing here could be polled, so the answer has to come at once.
        if (request.path("background").asBoolean()) {
            request.remove("background");
        }
        inject(request, profile);
        if (!request.path("stream").asBoolean()) {
            request.remove("stream_options");
        }
        Endpoint endpoint = Endpoint.of(profile, "/responses");
        for (Map.Entry<String, String> header : callerHeaders.entrySet()) {
            if (header.getKey().equals(DIALECT_HEADER)
                    || (profile.forwardsLogin() && FORWARDED_HEADERS.contains(header.getKey()))) {
                endpoint = endpoint.adding(header.getKey(), header.getValue());
            }
        }
        return new WireRequest(endpoint, request);
    }

    @Override
    public WireSettings.Paths paths() {
        return new WireSettings.Paths(List.of("reasoning.effort"), List.of("max_output_tokens"), "text.format.schema");
    }

    static void inject(ObjectNode request, Profile profile) {

        profile.relayQuirks().inject().properties().forEach(field -> request.set(field.getKey(), field.getValue()));
    }

    /** What a provider has no field for still holds. */
    private static void fitChoiceAndFormat(ObjectNode request, Model model) {
        if (model.droppedFields().contains("tool_choice")
                && Json.string(request, "tool_choice").equals("none")) {
            request.remove("tools");
        }
        JsonNode format = request.path("text").path("format");
        if (!model.settings().abilities().structuredOutput()
                && Json.string(format, "type").startsWith("json")) {
            String demand = new Turn.Format("", Json.string(format, "description"), format.path("schema"), false)
                    .asPrompt(false);
            request.put("instructions", (Json.string(request, "instructions") + "\n\n" + demand).strip());
            request.setAll((ObjectNode) DottedPath.without(Json.object("text", request.remove("text")), "text.format"));
        }
    }

    /** An effort is changed only where the profile says something about efforts. */
    private static void fitEffort(ObjectNode request, Model model) {
        String asked = Json.string(request.path("reasoning"), "effort");
        boolean named = !asked.isEmpty() && !asked.equals(Effort.DEFAULT);
        if (named && !model.hasKnownEfforts() && model.profile().models().thinking() == Profile.Thinking.BY_EFFORT) {
            return;
        }
        String level = model.effort(asked).level();
        if (!asked.equals(requireNonNullElse(level, ""))) {
            request.set(
                    "reasoning",
                    Json.copy(request.path("reasoning")).put("effort", level).removeNulls());
        }
    }
}
