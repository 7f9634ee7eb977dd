package codexbridge.provider;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;

/** What a profile says of models. An implementation is immutable. */
public interface ModelTable {
    /** The ids that have an entry, in the profile's order. */
    List<String> declared();

    /** Of any model, declared or not. */
    Traits traits(String id);

    /** The table as it would be if {@code lines} stood under this model's entry. */
    ModelTable with(String id, JsonNode lines);

    /** Whether the user's own files give this model any of the keys in {@code lines}. */
    boolean isSetByUser(String id, JsonNode lines);
}
