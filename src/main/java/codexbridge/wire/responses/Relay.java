package codexbridge.wire.responses;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.responses.read.Caller;
import codexbridge.turn.Turn;
import codexbridge.wire.Endpoint;
import codexbridge.wire.WireRequest;
import codexbridge.wire.WireSettings;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes the request for a Responses provider. */
public final class Relay implements WireSettings {
    /** The caller's own login, which only {@code auth = "forward"} passes on. */
    private static final Pattern OF_THE_LOGIN =
            Pattern.compile("authorization|chatgpt-account-id|x-oai-.*|x-openai-(fedramp|account-.*|actor-.*)");

    /** What Codex itself would send any Responses server. Some gateways serve no other client. */
    private static final Pattern OF_CODEX = Pattern.compile(
            "originator|user-agent|version|openai-beta|session[-_]id|thread-id|x-client-request-id|x-(codex-(?!bridge-)|openai-|responsesapi-).*");

    private static final Pattern VERSION = Pattern.compile("[^/]+/(\\d\\S*)");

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
                            request.path("input"),
                            profile.relayQuirks(),
                            request.path("reasoning").path("effort")));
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
        return new WireRequest(endpoint(model, "/responses", callerHeaders), request);
    }

    /** With those of the caller's headers that the provider is to get. The profile's own come first. */
    public static Endpoint endpoint(Model model, String path, Map<String, String> callerHeaders) {
        Endpoint own = Endpoint.of(model.profile(), path);
        boolean forwards = model.profile().forwardsLogin();
        boolean isCodex = forwards || new Caller("", callerHeaders, 0).isCodex();
        Map<String, String> headers = new LinkedHashMap<>(own.headers());
        callerHeaders.forEach((name, value) -> {
            if (OF_THE_LOGIN.matcher(name).matches()
                    ? forwards
                    : name.equals(DIALECT_HEADER)
                            || (isCodex && OF_CODEX.matcher(name).matches())) {
                headers.putIfAbsent(name, value);
            }
        });
        Matcher version = VERSION.matcher(callerHeaders.getOrDefault("user-agent", ""));
        // Codex names its version only to the provider that it has built in.
        if (isCodex && model.isNative() && version.lookingAt()) {
            headers.putIfAbsent("version", version.group(1));
        }
        return new Endpoint(own.url(), headers);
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
        if (named
                && (!model.hasKnownEfforts() || (model.isNative() && !Effort.LADDER.contains(asked)))
                && model.profile().models().thinking() == Profile.Thinking.BY_EFFORT) {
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
