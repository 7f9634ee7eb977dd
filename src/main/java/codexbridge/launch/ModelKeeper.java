package codexbridge.launch;

import codexbridge.codex.CodexArguments;
import codexbridge.codex.CodexConfig;
import codexbridge.codex.ProjectConfig;
import codexbridge.codex.SavedSession;
import codexbridge.codex.UserConfig;
import codexbridge.gateway.McpWait;
import codexbridge.gateway.Steering;
import codexbridge.json.Json;
import codexbridge.provider.ModelChoice;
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
record ModelKeeper(ModelSelection selection, CodexArguments arguments, Path codexHome, boolean pinned) {
    /** Codex finds the catalog's entry by the name's beginning, and shows the whole. */
    private static final String STAND_IN = "-or-last-choice";

    static ModelKeeper of(LaunchPlan plan) {
        CodexArguments arguments = plan.arguments();
        boolean pinned = arguments.isExec()
                || ProjectConfig.above(List.of(arguments.folder()), plan.codexHome())
                        .setsModelOrEffort();
        return new ModelKeeper(plan.selection(), arguments, plan.codexHome(), pinned);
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

    /** The app server gets its settings as flags, which no project can override. */
    Steering steering(TemporaryProfile profile, UserConfig config) {
        boolean isEditor = arguments.isAppServer();
        return new Steering(
                asked -> isEditor ? asked : steer(asked, profile::current),
                selection.name(),
                isEditor,
                new McpWait(() -> mcpServers(config)));
    }

    private List<String> mcpServers(UserConfig config) {
        ObjectNode servers = Json.copy(config.get("mcp_servers"));
        ProjectConfig.above(List.of(arguments.folder()), codexHome)
                .files()
                .forEach(file -> Json.merge(servers, file.path("mcp_servers")));
        return servers.propertyStream()
                .filter(server -> server.getValue().path("enabled").asBoolean(true))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** What a request gets. A project that Codex meets only after the launch cannot move it either. */
    private ModelChoice steer(ModelChoice asked, Supplier<JsonNode> profile) {
        boolean standIn = asked.model().equals(selection.name() + STAND_IN);
        if (pinned && !standIn) {
            return asked;
        }
        JsonNode chosen = profile.get();
        String model = chosen.path(CodexConfig.MODEL).asText(selection.name());
        String effort = chosen.path(CodexConfig.EFFORT).asText(asked.effort());
        if (standIn) {
            return asked.with(model, asked.effort().equals(selection.codexEffort()) ? effort : asked.effort());
        }
        if (asked.model().equals(model) && asked.effort().equals(effort)) {
            return asked;
        }
        ProjectConfig project = ProjectConfig.above(foldersOf(asked), codexHome);
        boolean otherModel = !asked.model().equals(model)
                && arguments.model().isEmpty()
                && project.sets(CodexConfig.MODEL, asked.model());
        boolean otherEffort = arguments.effort().isEmpty() && project.sets(CodexConfig.EFFORT, asked.effort());
        return asked.with(otherModel ? model : asked.model(), otherModel || otherEffort ? effort : asked.effort());
    }

    /** A user can keep the folder out of requests. It is then that of the thread's saved session, or of the one that was resumed. */
    private List<Path> foldersOf(ModelChoice asked) {
        List<String> stated = asked.folders().get();
        Stream<String> folders = !stated.isEmpty()
                ? stated.stream()
                : Stream.of(asked.thread(), arguments.resuming().conversationId())
                        .flatMap(id -> SavedSession.withId(codexHome, id).stream())
                        .map(SavedSession::folder);
        return Stream.concat(Stream.of(arguments.folder()), folders.map(Path::of))
                .toList();
    }
}
