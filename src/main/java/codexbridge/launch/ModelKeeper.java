package codexbridge.launch;

import codexbridge.json.Json;
import codexbridge.provider.Choice;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Keeps Codex on the model and effort that the user chose, at launch or in {@code /model}. Codex saves that choice in our
 * profile and reads it again on {@code /new} and {@code /resume}, but a project's config overrides the profile, and flags
 * override both for good. So flags are given only where needed, and in a TUI they then name a stand-in for the latest choice.
 */
final class ModelKeeper {
    /** Codex finds the catalog's entry by the name's beginning, and shows the whole. */
    private static final String STAND_IN = "-or-last-choice";

    private final Selection selection;
    private final Path codexHome;
    private final Supplier<JsonNode> profile;
    private final CodexArguments arguments;
    private final boolean pinned;

    /** {@code profile} gives our profile as it is at that moment. */
    ModelKeeper(Selection selection, CodexArguments arguments, Path codexHome, Supplier<JsonNode> profile) {
        this.selection = selection;
        this.codexHome = codexHome;
        this.profile = profile;
        this.arguments = arguments;
        this.pinned = arguments.isExec()
                || ProjectConfig.above(List.of(arguments.folder()), codexHome).setsModelOrEffort();
    }

    List<String> flags() {
        if (!pinned) {
            return List.of();
        }
        List<String> flags = new ArrayList<>(List.of("-c", CodexProfile.EFFORT + "=" + selection.codexEffort()));
        if (arguments.model().isEmpty()) {
            flags.add("--model=" + selection.name() + (arguments.isExec() ? "" : STAND_IN));
        }
        return flags;
    }

    /** What a request gets. A project that Codex meets only after the launch cannot move it either. */
    Choice steer(Choice asked) {
        boolean standIn = asked.model().equals(selection.name() + STAND_IN);
        if (!standIn && (pinned || !arguments.model().isEmpty() || !isNamedByProject(asked))) {
            return asked;
        }
        JsonNode chosen = profile.get();
        return new Choice(
                chosen.path(CodexProfile.MODEL).asText(selection.name()),
                standIn && !asked.effort().equals(selection.codexEffort())
                        ? asked.effort()
                        : chosen.path(CodexProfile.EFFORT).asText(asked.effort()),
                asked.folders(),
                asked.thread());
    }

    private boolean isNamedByProject(Choice asked) {
        return !asked.model().equals(Json.string(profile.get(), CodexProfile.MODEL))
                && ProjectConfig.above(foldersOf(asked), codexHome).models().contains(asked.model());
    }

    /** A request names only a repository's root, and not always that, so the conversation's own file is read too. */
    private List<Path> foldersOf(Choice asked) {
        Stream<String> saved = Conversation.withId(codexHome, asked.thread()).map(Conversation::folder).stream();
        return Stream.concat(
                        Stream.of(arguments.folder()),
                        Stream.concat(asked.folders().stream(), saved).map(Path::of))
                .toList();
    }
}
