package codexbridge.server;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.json.MemoryBudget;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.BOMInputStream;

/** Reads request bodies and frames, within a limit for each and the memory that there is for all. */
final class RequestBodies {
    private static final int FIRST_ROOM = 16 * 1024;
    /** A body is decoded, encoded for the provider, and perhaps remembered. */
    private static final int COPIES = 4;

    private final MemoryBudget.Pool memory =
            new MemoryBudget.Pool(Runtime.getRuntime().maxMemory());

    /** Has its share of the memory until it is closed. */
    static final class Body implements AutoCloseable {
        private final MemoryBudget budget;
        private JsonNode json = Json.missing();

        private Body(MemoryBudget budget) {
            this.budget = budget;
        }

        JsonNode json() {
            return json;
        }

        /** What {@code turn} takes is charged to this request. */
        void serve(Consumer<JsonNode> turn) {
            budget.bound(() -> {
                turn.accept(json);
                return true;
            });
        }

        @Override
        public void close() {
            json = Json.missing();
            budget.close();
        }

        private JsonNode parse(InputStream in, long length, String encoding) {
            try {
                byte[] bytes = readAll(
                        BOMInputStream.builder()
                                .setInputStream(decoded(in, encoding))
                                .get(),
                        length);
                MemoryBudget.charge((long) COPIES * bytes.length);
                return Json.adopt(bytes);
            } catch (IOException e) {
                throw explain(e, encoding);
            }
        }

        /** Room is charged before it is filled. With the length known, that takes one array and no copy. */
        private byte[] readAll(InputStream in, long expected) throws IOException {
            byte[] bytes = new byte[0];
            int filled = 0;
            for (int next = in.read(); next >= 0; next = in.read()) {
                requireWithinLimit(filled + 1L);
                bytes = grown(bytes, (int)
                        Math.min(filled < expected ? expected : Math.max(2L * filled, FIRST_ROOM), Json.MAX_BYTES));
                bytes[filled++] = (byte) next;
                filled += in.readNBytes(bytes, filled, bytes.length - filled);
            }
            return filled == bytes.length ? bytes : Arrays.copyOf(bytes, filled);
        }

        private byte[] grown(byte[] bytes, int length) {
            MemoryBudget.charge(length - bytes.length);
            return Arrays.copyOf(bytes, length);
        }
    }

    static void requireWithinLimit(long size) {
        if (size > Json.MAX_BYTES) {
            throw tooLarge("is larger than " + (Json.MAX_BYTES >> 20) + " MiB");
        }
    }

    /** {@code length} is that of the bytes as sent, or -1. Throws a {@link Failure} that says what is wrong with the body. */
    Body read(InputStream in, long length, String encoding) {
        Body body = new Body(memory.open());
        try {
            body.json = body.budget.bound(() -> body.parse(in, length, encoding));
            return body;
        } catch (RuntimeException | OutOfMemoryError e) {
            body.close();
            throw explain(e, encoding);
        }
    }

    private static InputStream decoded(InputStream in, String encoding) throws IOException {
        return switch (encoding.toLowerCase(Locale.ROOT)) {
            case "", "identity" -> in;
            case "gzip", "x-gzip" -> new GZIPInputStream(in, 8192);
            case "zstd" -> new ZstdInputStream(in);
            default ->
                throw Failure.refused(
                        415, "unsupported_encoding", "this Content-Encoding is not supported. Use gzip, zstd or none.");
        };
    }

    /** The parser's own message may quote the body, so only the place is passed on. */
    private static Failure explain(Throwable cause, String encoding) {
        if (cause instanceof Failure failure) {
            return failure;
        }
        if (cause instanceof MemoryBudget.Exhausted exhausted) {
            return Failure.noRoom(exhausted, false);
        }
        if (cause instanceof OutOfMemoryError) {
            return Failure.busy("there is not enough memory for this request");
        }
        if (cause instanceof StreamConstraintsException limit) {
            return limit.getOriginalMessage().startsWith("Token count")
                    ? tooLarge("has more than " + Json.MAX_TOKENS + " JSON tokens")
                    : Failure.refused(
                            400,
                            "invalid_json",
                            "the request's nesting is deeper than " + Json.MAX_DEPTH
                                    + " levels, or a name or number in it is too long.");
        }
        if (cause instanceof JsonProcessingException invalid) {
            JsonLocation place = requireNonNullElse(invalid.getLocation(), JsonLocation.NA);
            return Failure.refused(
                    400,
                    "invalid_json",
                    "the request is not valid JSON at line " + place.getLineNr() + ", column " + place.getColumnNr()
                            + ". Send one JSON object in UTF-8.");
        }
        return Failure.refused(
                400,
                "invalid_body",
                "the request's body "
                        + (encoding.isEmpty()
                                ? "did not arrive whole."
                                : "is cut short or not in its Content-Encoding."));
    }

    private static Failure tooLarge(String how) {
        return Failure.tooLarge(
                "the request " + how + ". Send fewer or smaller pictures, or compact the conversation.");
    }
}
