package codexbridge.launch;

import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.ProjectConfig;
import codexbridge.codex.SavedSession;
import codexbridge.codex.UserConfig;
import codexbridge.destination.ModelChoice;
import codexbridge.gateway.Gatekeeper;
import codexbridge.gateway.LaunchOverrides;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.responses.read.CodexThread;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Keeps Codex on the model and effort that the user chose, at launch or in {@code /model}. Codex saves that choice in our
 * profile and reads it again on {@code /new} and {@code /resume}, but a project's config overrides the profile, and flags
 * override both for good. So flags are given only where needed, and in a TUI they then name a stand-in for the latest choice.
 */
record ModelKeeper(ModelSelection selection, CodexArguments arguments, UserConfig config, boolean pinned) {
    /** Codex finds the catalog's entry by the name's beginning, and shows the whole. */
    private static final String STAND_IN = "-or-last-choice";

    static ModelKeeper of(LaunchPlan plan) {
        CodexArguments arguments = plan.arguments();
        boolean pinned = arguments.isExec()
                || ProjectConfig.above(List.of(arguments.folder()), plan.codexHome())
                        .setsModelOrEffort();
        return new ModelKeeper(plan.selection(), arguments, plan.request().config(), pinned);
    }

    List<String> flags() {
        if (!pinned) {
            return List.of();
        }
        List<String> flags = new ArrayList<>(List.of("-c", CodexConfig.EFFORT + "=" + selection.codexEffort()));
        if (arguments.model().isEmpty()) {
            flags.add("--model=" + selection.name() + (arguments.isExec() ? "" : STAND_IN));
        }
        return flags;
    }

    LaunchOverrides overrides() {
        return new LaunchOverrides(selection.name(), arguments.isAppServer(), this::mcpServers);
    }

    /** The app server gets its settings as flags, which no project can override. */
    Gatekeeper gatekeeper(TemporaryProfile profile) {
        return arguments.isAppServer()
                ? Gatekeeper.OPEN
                : (asked, turn) ->
                        asked.with(steer(asked.request(), profile::current).applyTo(asked.request()));
    }

    /** The model of a review or a sub-agent. One that a project has named gives way to the user's own, or else to the {@code usual} one. */
    String sideModel(CodexThread thread, String usual) {
        String asked = thread.request().model();
        if (asked.equals(usual) || !(thread.isReview() || thread.isSpawnedAgent())) {
            return asked;
        }
        ProjectConfig project = projectOf(thread);
        String key = thread.isReview() ? CodexConfig.REVIEW_MODEL : CodexConfig.AGENT_MODEL;
        return (thread.isReview() ? project.sets(key, asked) : project.setsAgentModel(asked))
                ? DottedPath.get(SideModels.of(selection, config).settings(), key)
                        .asText(usual)
                : asked;
    }

    private List<String> mcpServers() {
        ObjectNode servers = Json.copy(config.get("mcp_servers"));
        ProjectConfig.above(List.of(arguments.folder()), config.codexHome())
                .files()
                .forEach(file -> Json.merge(servers, file.path("mcp_servers")));
        return servers.propertyStream()
                .filter(server -> server.getValue().path("enabled").asBoolean(true))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** What a request gets. A project that Codex meets only after the launch cannot move it either. */
    private ModelChoice steer(Request request, Supplier<JsonNode> profile) {
        ModelChoice asked = ModelChoice.of(request);
        boolean standIn = asked.model().equals(selection.name() + STAND_IN);
        if (pinned && !standIn) {
            return asked;
        }
        JsonNode chosen = profile.get();
        String model = chosen.path(CodexConfig.MODEL).asText(selection.name());
        String effort = chosen.path(CodexConfig.EFFORT).asText(asked.effort());
        if (standIn) {
            return new ModelChoice(model, asked.effort().equals(selection.codexEffort()) ? effort : asked.effort());
        }
        if (asked.model().equals(model) && asked.effort().equals(effort)) {
            return asked;
        }
        ProjectConfig project = projectOf(request.thread());
        boolean otherModel = !asked.model().equals(model)
                && arguments.model().isEmpty()
                && project.sets(CodexConfig.MODEL, asked.model());
        boolean otherEffort = arguments.effort().isEmpty() && project.sets(CodexConfig.EFFORT, asked.effort());
        return new ModelChoice(otherModel ? model : asked.model(), otherModel || otherEffort ? effort : asked.effort());
    }

    /** A user can keep the folder out of requests. It is then that of the thread's saved session, or of the one that was resumed. */
    private ProjectConfig projectOf(CodexThread thread) {
        Stream<String> saved = Stream.of(
                        thread.conversationId(), arguments.resuming().conversationName())
                .flatMap(id -> SavedSession.withId(config.codexHome(), id).stream())
                .map(SavedSession::folder);
        Stream<String> folders = thread.toldFolders().isEmpty() ? saved : thread.toldFolders().stream();
        return ProjectConfig.above(
                Stream.concat(Stream.of(arguments.folder()), folders.map(Path::of))
                        .toList(),
                config.codexHome());
    }
}
