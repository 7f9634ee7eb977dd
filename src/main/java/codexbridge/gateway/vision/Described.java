package codexbridge.gateway.vision;

import codexbridge.responses.read.Request;
import java.util.List;

/**
 * A request with words in the place of its pictures.
 *
 * @param envelope holds those of the words that the history does not have yet, for the client to keep; "" if there are none
 * @param notices tell the user of pictures that have no description
 */
public record Described(Request request, String envelope, List<String> notices) {
    /** The request as it is. */
    public static Described not(Request request) {
        return new Described(request, "", List.of());
    }
}
