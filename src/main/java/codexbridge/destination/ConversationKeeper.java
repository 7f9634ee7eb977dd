package codexbridge.destination;

import codexbridge.base.Caches;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.files.Folders;
import codexbridge.gateway.Gatekeeper;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.responses.read.CodexThread;
import codexbridge.responses.read.Request;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** In a launch, keeps each conversation on its own provider, model and effort, and records those before anything is sent. */
public final class ConversationKeeper implements Gatekeeper {
    private static final int MOST_OPEN = 1_000;
    private static final int MOST_FOLDERS = 16;

    /** While Codex asks for the one, the conversation gets the other. */
    private record Binding(ModelChoice asked, ModelChoice served, String notice) {
        static Binding to(ModelChoice asked) {
            return new Binding(asked, asked, "");
        }
    }

    /** The model for a side task of a conversation that runs on {@code usual}. */
    public interface SideTasks {
        String modelFor(CodexThread thread, String usual);
    }

    private final LaunchTerms terms;
    private final ConversationFiles records;
    private final FolderGuard folders;
    private final SideTasks sideTasks;
    private final OpenedConversations opened;
    private final LatestPrompt latestPrompt = new LatestPrompt();
    private final Cache<String, Binding> bindings = Caches.ofEntries(MOST_OPEN);
    private final Cache<String, Conversation> recorded = Caches.ofEntries(MOST_OPEN);
    private ModelChoice lastAsked;
    private volatile @Nullable UserError unrecorded;

    public ConversationKeeper(LaunchTerms terms, FolderGuard folders, SideTasks sideTasks) {
        this.terms = terms;
        this.records = folders.records();
        this.folders = folders;
        this.sideTasks = sideTasks;
        this.opened = new OpenedConversations(terms, records, folders);
        this.lastAsked = terms.start();
        if (!terms.resumed().isEmpty()) {
            bindings.put(terms.resumed(), Binding.to(terms.start()));
        }
    }

    /** What this launch has made of a conversation. */
    public Optional<Conversation> recordOf(String id) {
        return Optional.ofNullable(recorded.getIfPresent(id));
    }

    /** Why a record could not be written, if one could not. */
    public Optional<UserError> trouble() {
        return Optional.ofNullable(unrecorded);
    }

    @Override
    public Admission admit(Admission asked, Cancellation turn) {
        CodexThread thread = asked.request().thread();
        if (thread.id().isEmpty() || thread.makesMemories()) {
            return folders.admit(asked, turn);
        }
        return thread.quotesAConversation() ? folders.admit(ofQuotation(asked), turn) : ofConversation(asked, turn);
    }

    private synchronized Admission ofConversation(Admission admission, Cancellation turn) {
        Request request = admission.request();
        CodexThread thread = request.thread();
        Routing providers = admission.providers();
        boolean isTurn = thread.id().equals(thread.conversationId()) && !request.isCompaction();
        ModelChoice asked = ModelChoice.of(request);
        Binding binding = bindingOf(thread);
        // Codex has a summary written by the model that the conversation had before, which may be another launch's.
        boolean isOldName = request.isCompaction() && (binding == null || providers.isUnforeseen(asked.model()));
        if (binding == null) {
            ModelChoice shown = isTurn ? asked : lastAsked;
            OpenedConversations.Decision decision = opened.decide(thread, shown, lastAsked, providers);
            binding = new Binding(shown, decision.served(), decision.notice());
        } else if (isTurn && !asked.equals(binding.asked())) {
            binding = Binding.to(asked);
        }
        if (!thread.id().equals(thread.conversationId())) {
            asked = new ModelChoice(sideTasks.modelFor(thread, binding.asked().model()), asked.effort());
        }
        ModelChoice served = isOldName || asked.equals(binding.asked())
                ? binding.served()
                : asked.model().equals(binding.asked().model())
                        ? new ModelChoice(binding.served().model(), asked.effort())
                        : asked;
        List<String> notices = binding.notice().isEmpty() ? List.of() : List.of(binding.notice());
        Admission admitted = folders.admit(new Admission(served.applyTo(request), providers, notices), turn);
        bindings.put(thread.conversationId(), binding);
        if (isTurn) {
            lastAsked = asked;
            latestPrompt.admitted(thread);
        }
        if (request.isUsersThread() && terms.isSaved()) {
            record(thread, binding.served(), providers);
        }
        return admitted;
    }

    private @Nullable Binding bindingOf(CodexThread thread) {
        Binding own = bindings.getIfPresent(thread.conversationId());
        return own != null || thread.forkedFrom().isEmpty() ? own : bindings.getIfPresent(thread.forkedFrom());
    }

    /** It goes where its conversation has gone. One that has had no turn yet may be any, so the user must have allowed any to move. */
    private Admission ofQuotation(Admission asked) {
        Request request = asked.request();
        Routing providers = asked.providers();
        boolean takesAny = terms.given().namesDestination(providers)
                && folders.ties().get().all().stream()
                        .allMatch(tie -> providers.profiles().keySet().stream().allMatch(tie::allows));
        Binding binding = latestPrompt
                .quotedBy(request.thread(), !takesAny)
                .map(bindings::getIfPresent)
                .orElse(null);
        if (binding == null && !takesAny) {
            throw Failure.refused(
                    403,
                    "conversation_is_unknown",
                    "it is not known where this conversation may go. Have a turn in it first.");
        }
        return binding == null || !request.model().equals(binding.asked().model())
                ? asked
                : asked.with(new ModelChoice(binding.served().model(), request.effort()).applyTo(request));
    }

    private void record(CodexThread thread, ModelChoice served, Routing providers) {
        // A name that the provider lacks is answered by the launch's model.
        List<Model> models = providers.resolve(served.model());
        boolean isServed = !models.isEmpty()
                && (!providers.isUnforeseen(served.model()) || models.get(0).isKnown());
        String name = isServed ? served.model() : terms.start().model();
        Conversation last = recorded.getIfPresent(thread.id());
        if (last != null && last.name().equals(name) && last.effort().equals(served.effort())) {
            return;
        }
        List<Path> worked = Lists.union(
                folders.foldersOf(thread),
                thread.folders().isEmpty() ? List.of(Folders.inRepository(terms.folder())) : List.of());
        Conversation now = Conversation.on(
                providers,
                name,
                served.effort(),
                terms.used(),
                worked.stream().limit(MOST_FOLDERS).toList(),
                terms.onScreen()
                        || records.of(thread.id())
                                .filter(Conversation::wasOnScreen)
                                .isPresent());
        recorded.put(thread.id(), now);
        try {
            records.save(thread.id(), now);
        } catch (UserError unwritable) {
            unrecorded = unwritable;
        }
    }
}
