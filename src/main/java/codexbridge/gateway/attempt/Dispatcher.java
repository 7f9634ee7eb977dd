package codexbridge.gateway.attempt;

import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolFilter;
import codexbridge.search.WebSearch;
import codexbridge.turn.Failure;
import codexbridge.wire.Wire;
import codexbridge.wire.anthropic.AnthropicWire;
import codexbridge.wire.chat.ChatWire;
import codexbridge.wire.gemini.GeminiWire;
import codexbridge.wire.responses.PlainResponsesWire;
import codexbridge.wire.responses.ResponsesParser;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the form in which an attempt goes to its provider.
 *
 * @param toolTypes the only types of tool that may reach one; null for no such list
 * @param search null if that is off
 */
public record Dispatcher(
        @Nullable List<String> toolTypes, @Nullable WebSearch search, PromptCaches caches) {
    /** A Responses server gets plain forms if it needs them, and its reply is made whole. */
    public Dispatch forCodex(Attempt attempt, TurnRecord record) {
        Model model = attempt.model();
        Wire wire = model.getsPlainForms()
                ? new PlainResponsesWire(attempt.request().caller().headers())
                : wireOf(model.profile());
        Request request = requestOf(attempt);
        if (wire != null) {
            return new Translation(attempt, request, wire, new ToolFilter(toolTypes, record::note), caches);
        }

        if (model.outputLimit(null) != null && !request.body().has("max_output_tokens")) {
            request = request.withFields(Json.object().put("max_output_tokens", model.outputLimit(null)));
        }
        return new Relaying(request, model, new ToolFilter(toolTypes, record::note), ResponsesParser.Form.WHOLE);
    }

    /** A Responses server gets the request as it came, and so does the program its reply. Throws if its profile drops a limit of the answer. */
    public Dispatch forPrograms(Attempt attempt, TurnRecord record) {
        Wire wire = wireOf(attempt.model().profile());
        ToolFilter filter = new ToolFilter(toolTypes, record::note);
        Dispatch dispatch = wire == null
                ? new Relaying(requestOf(attempt), attempt.model(), filter, ResponsesParser.Form.UNTOUCHED)
                : new Translation(attempt, requestOf(attempt), wire, filter, caches);
        List<String> dropped = attempt.model().droppedFields();
        JsonNode asked = attempt.request().body();
        if (asked.hasNonNull("max_output_tokens")
                && dispatch.settings().paths().limit().stream().anyMatch(dropped::contains)
                && dispatch.settings().paths().limitIn(dispatch.toProvider().body()) == 0) {
            throw notTaken("max_output_tokens");
        }
        if ((asked.path("stop").isTextual() || !asked.path("stop").isEmpty())
                && dropped.stream().anyMatch(field -> field.matches("(?i)(.*\\.)?stop(_?sequences)?"))) {
            throw notTaken("stop");
        }
        return dispatch;
    }

    private static Failure notTaken(String field) {
        return Failure.badRequest("it takes no " + field
                + ", so the answer could not be held to that. Leave it out, or choose another provider.");
    }

    /** The wire that translates for this provider; null if its requests are relayed. */
    public static @Nullable Wire wireOf(Profile profile) {
        return switch (profile.protocol()) {
            case CHAT -> new ChatWire();
            case ANTHROPIC -> new AnthropicWire();
            case GEMINI -> new GeminiWire();
            case RESPONSES, AZURE -> null;
        };
    }

    private Request requestOf(Attempt attempt) {
        Request request = attempt.edited();
        return search == null || !attempt.model().settings().abilities().fitSearchTool()
                ? request
                : request.withTools(search.fitted(request.body().path("tools")));
    }
}
