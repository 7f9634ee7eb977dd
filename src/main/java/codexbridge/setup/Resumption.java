package codexbridge.setup;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.ResumeArguments;
import codexbridge.codex.SavedSession;
import codexbridge.destination.Conversation;
import codexbridge.destination.ConversationFiles;
import codexbridge.files.Folders;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The conversation that a command line goes on with.
 *
 * @param record null for one that was begun elsewhere, or before there were records
 * @param notices what the user is to be told of how it was found
 */
record Resumption(SavedSession session, @Nullable Conversation record, List<String> notices) {
    /** Empty if the line begins a conversation, or leaves the choice to Codex. {@code continues} is {@code --continue}. */
    static Optional<Resumption> find(
            CodexArguments arguments, boolean continues, Path folder, Path codexHome, ConversationFiles records) {
        ResumeArguments resuming = arguments.resuming();
        if (continues && !resuming.startsConversation()) {
            throw new UserError(
                    "--continue goes with the TUI or with exec, and finds the conversation itself. Leave out either it or Codex's other command.");
        }
        List<String> notices = new ArrayList<>();
        Optional<SavedSession> found;
        if (continues || resuming.wantsNewest()) {
            Stream<SavedSession> sessions = SavedSession.newestFirst(
                    codexHome,
                    arguments.has("--all") ? null : folder,
                    file -> notices.add("skipping " + file + ", which is damaged or empty"));
            found = arguments.isExec() || arguments.has("--include-non-interactive")
                    ? sessions.findFirst()
                    : newestOnScreen(sessions, records, notices);
        } else {
            found = SavedSession.named(codexHome, resuming.conversationName());
        }
        if (continues && found.isEmpty()) {
            throw new UserError(String.join(
                    "\n",
                    Lists.append(
                            notices,
                            "there is no conversation to continue in " + Folders.real(folder)
                                    + ". Leave --continue out to start one.")));
        }
        return found.map(session -> new Resumption(session, records.of(session).orElse(null), notices));
    }

    /** A script's conversation is not the one that the user was in, and counts only if there is no other. */
    private static Optional<SavedSession> newestOnScreen(
            Stream<SavedSession> sessions, ConversationFiles records, List<String> notices) {
        SavedSession scripted = null;
        for (Iterator<SavedSession> each = sessions.iterator(); each.hasNext(); ) {
            SavedSession session = each.next();
            if (!session.isScripted()
                    || records.of(session.id())
                            .filter(Conversation::wasOnScreen)
                            .isPresent()) {
                if (scripted != null) {
                    notices.add("passing over a newer conversation of exec's; `resume " + scripted.id()
                            + "` opens that one");
                }
                return Optional.of(session);
            }
            scripted = scripted == null ? session : scripted;
        }
        return Optional.ofNullable(scripted);
    }

    /** Codex resumes a conversation only under the provider id that began it, but forks any. */
    String describe() {
        return session.isOurs()
                ? "resuming the conversation " + session.id()
                : "forking the conversation " + session.id() + ", begun on " + session.provider()
                        + ". The original stays as it is.";
    }

    /** Those that it has worked in. */
    List<Path> folders() {
        return Lists.append(record == null ? List.of() : record.folders(), Path.of(session.folder()));
    }
}
