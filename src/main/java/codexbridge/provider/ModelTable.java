package codexbridge.provider;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a profile says of models. An implementation is immutable. */
public interface ModelTable {
    /** The ids that have an entry, in the profile's order. */
    List<String> declared();

    /** Of any model, declared or not. */
    Traits traits(String id);

    /** The table as it would be if {@code lines} stood under this model's entry. */
    ModelTable with(String id, JsonNode lines);

    /** The provider's own list; null until it has been asked for. */
    @Nullable
    List<ListedModel> listing();

    ModelTable withListing(List<ListedModel> listing);

    /** Whether the user's own files say something of this model that {@code lines} would undo. */
    boolean isSetByUser(String id, JsonNode lines);
}
