package codexbridge.responses.write;

import codexbridge.turn.Ending;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes one reply to the client, all but the event that ends the response. */
public interface ResponseWriter extends Consumer<ReplyEvent> {
    /** Writes the last items of a reply that has ended. {@code usage} is null if the provider reported none. */
    Outcome finish(Ending ending, @Nullable Usage usage);
}
