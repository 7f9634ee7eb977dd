package codexbridge.config;

import codexbridge.files.Folders;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The folders that the user has tied to providers. */
public record FolderTies(List<FolderTie> all) {
    /** The tie with the longest path that holds the folder. A worktree has its repository's, unless it lies in a folder with a stricter one. */
    public Optional<FolderTie> of(Path folder) {
        if (all.isEmpty()) {
            return Optional.empty();
        }
        Optional<FolderTie> ofRepository = holding(folder, Folders::inRepository);
        Optional<FolderTie> ofPlace = holding(folder, Folders::real);
        return ofRepository
                .filter(FolderTie::only)
                .or(() -> ofPlace.filter(FolderTie::only))
                .or(() -> ofRepository)
                .or(() -> ofPlace);
    }

    /** The ties of these folders that let nothing else be reached. */
    public List<FolderTie> limitsOf(Collection<Path> folders) {
        return folders.stream()
                .flatMap(folder -> of(folder).stream())
                .filter(FolderTie::only)
                .distinct()
                .toList();
    }

    /** Those of this very folder, however it is spelled. */
    public List<FolderTie> at(Path folder) {
        return all.stream()
                .filter(tie -> Folders.inRepository(tie.folder()).equals(Folders.inRepository(folder)))
                .toList();
    }

    private Optional<FolderTie> holding(Path folder, UnaryOperator<Path> meaning) {
        Path meant = meaning.apply(folder);
        return all.stream()
                .filter(tie -> meant.startsWith(meaning.apply(tie.folder())))
                .max(Comparator.comparingInt(
                                (FolderTie tie) -> meaning.apply(tie.folder()).getNameCount())
                        .thenComparing(FolderTie::only));
    }
}
