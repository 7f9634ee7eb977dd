package codexbridge.destination;

import codexbridge.codex.SavedSession;
import codexbridge.config.FolderTie;
import codexbridge.config.FolderTies;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.responses.read.CodexThread;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Decides how a conversation goes on that Codex has opened by itself: from its picker, or for an editor. Codex asks for whatever
 * model the launch has, so the conversation's own is put back, or the turn is refused.
 */
record OpenedConversations(LaunchTerms terms, ConversationFiles records, FolderGuard folders) {
    /** {@code notice} is "" if the user need not be told. */
    record Decision(ModelChoice served, String notice) {}

    /**
     * Throws a {@link Failure} if the conversation may not go to these providers.
     *
     * @param before what Codex last asked for in this launch; anything else is a choice that the user has made since
     */
    Decision decide(CodexThread thread, ModelChoice asked, ModelChoice before, Routing providers) {
        String id = thread.forkedFrom().isEmpty() || records.of(thread.id()).isPresent()
                ? thread.conversationId()
                : thread.forkedFrom();
        Optional<SavedSession> session = thread.isNew() ? Optional.empty() : records.session(id);
        Optional<Conversation> known = records.of(id).or(() -> session.flatMap(records::of));
        Optional<JsonNode> settings = known.isPresent() ? Optional.empty() : session.flatMap(records::lastSettings);
        if (known.isEmpty() && settings.isEmpty()) {
            return ofNewOne(thread, asked, providers);
        }
        Conversation conversation = known.or(() -> Conversation.olderOne(settings.orElseThrow(), providers))
                .orElse(null);
        String oldName = conversation == null ? Json.string(settings.orElseThrow(), "model") : conversation.name();
        String place = conversation == null ? oldName : conversation.place();
        String name = conversation == null ? "" : conversation.nameIn(providers).orElse("");
        boolean mayMove = terms.given().namesDestination(providers);
        if (conversation == null || name.isEmpty()) {
            if (!mayMove) {
                throw Failure.refused(
                        403,
                        "conversation_is_elsewhere",
                        "this conversation is with " + place + ", so it was not sent to "
                                + String.join(" or ", providers.profiles().keySet())
                                + ". To go on with it, run: codex-bridge "
                                + (conversation == null ? "PROVIDER" : "run") + " resume " + id
                                + " . To move it, name a provider: codex-bridge "
                                + providers.providersOf(terms.start().model()).get(0) + " resume " + id);
            }
            // An editor's Codex asks for the model that the conversation last had.
            return moved(place, asked.model().equals(oldName) ? terms.start() : asked, providers);
        }
        if (!asked.model().equals(oldName)
                && (mayMove
                        ? isMovedByName(conversation, asked)
                        : !asked.model().equals(before.model()))) {
            return moved(place, asked, providers);
        }
        boolean keepsEffort = asked.equals(before) && !(mayMove && !asked.equals(terms.start()));
        ModelChoice own = new ModelChoice(name, keepsEffort ? conversation.effort() : asked.effort());
        return new Decision(own, own.equals(asked) ? "" : stayNotice(own, asked, providers));
    }

    private boolean isMovedByName(Conversation conversation, ModelChoice asked) {
        return !terms.given().modelName().isEmpty()
                || !asked.equals(terms.start())
                || !conversation.staysUnder(terms.given().names());
    }

    /** An editor starts one Codex for the conversations of any folder. */
    private Decision ofNewOne(CodexThread thread, ModelChoice asked, Routing providers) {
        FolderTies ties = folders.ties().get();
        if (!ties.all().isEmpty() && !terms.given().namesDestination(providers)) {
            for (Path folder : folders.foldersOf(thread)) {
                FolderTie tie = ties.of(folder).orElse(null);
                if (tie != null
                        && !ties.of(terms.folder()).equals(Optional.of(tie))
                        && !tie.providers().containsAll(providers.providersOf(asked.model()))) {
                    throw Failure.refused(
                            403,
                            "folder_is_tied",
                            tie.folder() + " is tied to " + String.join(" and ", tie.providers())
                                    + ", but this Codex was started elsewhere. Start it in that folder, or name the provider, as in: codex-bridge shim "
                                    + tie.providers().get(0) + " --output FILE");
                }
            }
        }
        return new Decision(asked, "");
    }

    private static Decision moved(String place, ModelChoice to, Routing providers) {
        String now = providers.resolve(to.model()).stream()
                .findFirst()
                .map(Model::fullName)
                .orElse(to.model());
        return new Decision(to, "this conversation was with " + place + ", and now goes on with " + now + ".");
    }

    private static String stayNotice(ModelChoice own, ModelChoice asked, Routing providers) {
        Model model = providers.resolve(own.model()).get(0);
        boolean hidesPictures = model.mayHaveVision()
                && providers.describer() == null
                && providers.resolve(asked.model()).stream().limit(1).noneMatch(Model::mayHaveVision);
        return "this conversation goes on with " + model.fullName()
                + (Effort.LADDER.contains(own.effort()) ? " at effort " + own.effort() : "")
                + " as before, whatever Codex shows, until you choose a model."
                + (hidesPictures ? " Until then Codex sends it no pictures." : "");
    }
}
