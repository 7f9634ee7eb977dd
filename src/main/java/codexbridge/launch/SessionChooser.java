package codexbridge.launch;

import codexbridge.base.UserError;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.SavedSession;
import codexbridge.provider.Routing;
import java.nio.file.Path;
import java.util.Optional;

/** Turns a wish to go on with a conversation into what Codex can do: resume it if it is ours, and else fork it. */
record SessionChooser(Path codexHome, LaunchNotices notices) {
    /** {@code newest} is {@code --continue}. */
    CodexArguments apply(CodexArguments arguments, boolean newest, Routing providers) {
        Optional<SavedSession> found = newest
                ? Optional.of(newest(arguments))
                : SavedSession.withId(codexHome, arguments.resuming().conversationId());
        if (found.isEmpty()) {
            return arguments;
        }
        SavedSession conversation = found.get();
        if (!conversation.isOurs()) {
            notices.say("forking the conversation " + conversation.id() + ", begun on " + conversation.provider()
                    + ". The original stays as it is.");
            boolean mayRead = providers.resolve(providers.defaultName()).stream()
                    .anyMatch(model -> model.profile().protocol().isRelayed());
            if (conversation.hidesEarlierWork(codexHome)) {
                notices.warn(
                        "OpenAI has compacted that conversation into a form that only it can read. "
                                + (mayRead ? "On any other provider the" : "The")
                                + " model gets your earlier messages, but none of the answers and tool work before that point, so tell it what was done.");
            }
        } else if (newest) {
            notices.say("resuming the conversation " + conversation.id());
        }
        return newest
                ? arguments.resuming().takingUp(conversation)
                : conversation.isOurs() ? arguments : arguments.resuming().forking();
    }

    private SavedSession newest(CodexArguments arguments) {
        if (!arguments.resuming().startsConversation()) {
            throw new UserError(
                    "--continue goes with the TUI or with exec, and finds the conversation itself. Leave out either it or Codex's other command.");
        }
        Path folder = arguments.folder().toAbsolutePath().normalize();
        return SavedSession.newestIn(
                        codexHome, folder, file -> notices.say("skipping " + file + ", which is damaged or empty"))
                .orElseThrow(() -> new UserError(
                        "there is no conversation to continue in " + folder + ". Leave --continue out to start one."));
    }
}
