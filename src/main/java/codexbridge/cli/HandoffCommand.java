package codexbridge.cli;

import codexbridge.base.UserPaths;
import codexbridge.codex.SavedSession;
import codexbridge.handoff.Handoff;
import codexbridge.setup.Context;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "handoff",
        description = "Copy a conversation into one that plain Codex can resume.",
        footer = {"  codex-bridge handoff", "  codex resume \"$(codex-bridge handoff)\""})
final class HandoffCommand extends BaseCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "ID", description = "Its id or name; by default this folder's newest.")
    String conversation = "";

    HandoffCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Handoff handoff =
                new Handoff(context.home(), UserPaths.codexHome(context.home().environment()));
        SavedSession session = handoff.find(conversation, context::say);
        String id = handoff.copy(session);
        context.out().println(id);
        context.say("copied " + session.id()
                + ", which stays as it is. The model gets the history, though the screen shows none of it. To go on in plain Codex:\n  codex resume "
                + id);
        return 0;
    }
}
