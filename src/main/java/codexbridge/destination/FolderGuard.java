package codexbridge.destination;

import codexbridge.base.UserPaths;
import codexbridge.config.FolderTie;
import codexbridge.config.FolderTies;
import codexbridge.config.ProviderFlags;
import codexbridge.files.Folders;
import codexbridge.gateway.Gatekeeper;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.responses.read.CodexThread;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Keeps a conversation that has worked in a folder with {@code only} from every other provider.
 *
 * @param flags those that the adapter's providers were loaded with
 */
public record FolderGuard(Supplier<FolderTies> ties, ConversationFiles records, ProviderFlags flags)
        implements Gatekeeper {
    @Override
    public Admission admit(Admission asked, Cancellation turn) {
        FolderTies current = ties.get();
        if (current.all().stream().noneMatch(FolderTie::only)) {
            return asked;
        }
        Routing providers = asked.providers();
        String name = asked.request().model().isEmpty()
                ? providers.defaultName()
                : asked.request().model();
        // Memories are made of conversations of any folder.
        List<FolderTie> limits = asked.request().thread().makesMemories()
                ? current.all()
                : current.limitsOf(foldersOf(asked.request().thread()));
        for (FolderTie tie : limits) {
            obstacle(tie, providers, providers.providersOf(name), flags).ifPresent(reason -> {
                throw Failure.refused(403, "folder_is_tied", reason);
            });
            providers = tie.only() ? providers.limitedTo(tie.reachable()) : providers;
        }
        return new Admission(asked.request(), providers, asked.notices());
    }

    /** Why the tie does not let these providers be {@code reached}, with the search service and the describer; empty if it does. */
    public static Optional<String> obstacle(
            FolderTie tie, Routing providers, Collection<String> reached, ProviderFlags flags) {
        boolean isMoved = !flags.baseUrl().isEmpty()
                && providers.active().stream().limit(1).anyMatch(reached::contains);
        return Stream.concat(reached.stream(), providers.helpers().map(Profile::name))
                .filter(provider -> !tie.allows(provider))
                .findFirst()
                .or(() -> Optional.of("an address that a flag gives")
                        .filter(any -> tie.only() && (isMoved || flags.search().contains("://"))))
                .map(tie::refusalOf);
    }

    /** Those that the request names, and those that its conversation has worked in before, which a summary may have hidden. */
    List<Path> foldersOf(CodexThread thread) {
        Stream<Path> earlier = Stream.of(thread.conversationId(), thread.forkedFrom())
                .flatMap(id -> records.of(id).stream())
                .flatMap(known -> known.folders().stream());
        Stream<Path> named =
                thread.folders().stream().filter(UserPaths::isAbsolute).map(Path::of);
        return Stream.concat(
                        earlier,
                        named.map(Folders::real).flatMap(folder -> Stream.of(folder, Folders.inRepository(folder))))
                .distinct()
                .toList();
    }
}
