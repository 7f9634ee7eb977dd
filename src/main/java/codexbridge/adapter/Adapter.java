package codexbridge.adapter;

import codexbridge.server.Server;
import codexbridge.usage.UsageWriter;
import java.util.function.Consumer;

/** A running server. Closing stops it and writes the last of its usage; {@code warnings} is told if that fails. */
public record Adapter(Server server, UsageWriter usage, Consumer<String> warnings) implements AutoCloseable {
    @Override
    public void close() {
        server.stop();
        usage.finish().ifPresent(warnings);
    }
}
