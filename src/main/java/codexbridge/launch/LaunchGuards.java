package codexbridge.launch;

import codexbridge.codex.SavedSession;
import codexbridge.config.CurrentSettings;
import codexbridge.config.Home;
import codexbridge.config.Settings;
import codexbridge.destination.ConversationFiles;
import codexbridge.destination.ConversationKeeper;
import codexbridge.destination.FolderGuard;
import codexbridge.destination.LaunchTerms;
import codexbridge.destination.MemoryGuard;
import codexbridge.destination.ModelChoice;
import codexbridge.gateway.Gatekeeper;
import codexbridge.gateway.Safeguards;
import codexbridge.usage.Budget;

/** What holds the adapter of a launch to the user's choices, whatever Codex asks for. */
record LaunchGuards(
        Settings settings,
        CurrentSettings current,
        Budget budget,
        ModelKeeper model,
        ConversationKeeper conversations) {
    static LaunchGuards of(LaunchPlan plan) {
        Home home = plan.request().home();
        LaunchRequest.Origin origin = plan.request().origin();
        SavedSession resumed = origin.resumed();
        LaunchTerms terms = new LaunchTerms(
                origin.given(),
                origin.used(),
                new ModelChoice(plan.selection().name(), plan.selection().codexEffort()),
                resumed == null ? "" : resumed.id(),
                home.projectFolder(),
                !plan.arguments().isExec(),
                plan.arguments().isSaved());
        CurrentSettings current = new CurrentSettings(home, plan.codexHome());
        FolderGuard folders =
                new FolderGuard(current::ties, new ConversationFiles(home, plan.codexHome()), origin.used());
        ModelKeeper model = ModelKeeper.of(plan);
        return new LaunchGuards(
                home.settings(),
                current,
                plan.budget(),
                model,
                new ConversationKeeper(terms, folders, model::sideModel));
    }

    Safeguards safeguards(TemporaryProfile profile) {
        Gatekeeper gatekeeper = new MemoryGuard(settings.allowsMemories())
                .then(model.gatekeeper(profile))
                .then(conversations);
        return new Safeguards(gatekeeper, settings.toolTypes(), current::keys, budget);
    }
}
