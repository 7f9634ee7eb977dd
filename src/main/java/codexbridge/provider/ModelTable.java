package codexbridge.provider;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a profile says of models. An implementation is immutable. */
public interface ModelTable {
    /** The key whose lists add up from one layer to the next, where other lists replace each other. */
    String DROP = "drop";

    /** The key that keeps an entry out of the {@link #declared} ones. */
    String OFFERED = "offered";

    /** The ids that have an entry, in the profile's order. */
    Set<String> declared();

    /** Of any model, declared or not. */
    ModelSettings settings(String id);

    /** The table as it would be if {@code settings} stood under this model's entry. */
    ModelTable with(String id, JsonNode settings);

    /** The provider's own list; null until it has been asked for. */
    @Nullable
    List<ListedModel> listing();

    ModelTable withListing(List<ListedModel> listing);

    /** Whether the user's own files say something of this model that {@code settings} would undo. */
    boolean isSetByUser(String id, JsonNode settings);
}
