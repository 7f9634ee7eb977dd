package codexbridge.responses.write;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;

/** The way back to whoever sent a request. One thread at a time calls it; a call may block while the client is slow. */
public interface Recipient {
    /** Sends one event; the first begins the stream. It may be held back until {@link #flush}. */
    void send(String type, byte[] event) throws IOException;

    /** Keeps the connection busy with something that is no event. */
    default void ping() throws IOException {}

    default void flush() throws IOException {}

    /** Answers with one document instead of a stream. */
    void answer(int status, ObjectNode body) throws IOException;

    /** Sets a response header, if the transport still can. */
    default void header(String name, String value) {}

    /** Closes the connection. */
    default void hangUp() {}

    /** Whether the client has hung up, as far as can be told without writing. */
    default boolean isGone() {
        return false;
    }
}
