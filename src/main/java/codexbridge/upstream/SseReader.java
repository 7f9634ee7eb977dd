package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.json.MemoryBudget;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the {@code data} of server-sent events in a stream of bytes. It knows framing only. */
final class SseReader {
    private static final byte[] DATA = "data:".getBytes(UTF_8);

    private static final byte[] ERROR = "error:".getBytes(UTF_8);
    private static final byte[] EVENT = "event:".getBytes(UTF_8);

    private final InputStream in;
    private final int limit;
    private final ByteArrayOutputStream data = new ByteArrayOutputStream();
    private byte[] buffer = new byte[8192];
    private int room = 8192;
    private int start;
    private int end;
    private boolean afterCarriageReturn;
    private boolean exhausted;
    private boolean isError;

    /** {@code limit} is the most bytes that a line or an event may have. */
    SseReader(InputStream in, int limit) {
        this.in = in;
        this.limit = limit;
    }

    /** The next event's data, or null at the end. A last event that lacks its blank line is returned too. */
    byte @Nullable [] next() throws IOException {
        data.reset();
        isError = false;
        boolean closed = false;
        boolean isBare = false;
        for (int lineEnd = findLineEnd(); lineEnd >= 0; lineEnd = findLineEnd()) {
            int line = start;
            start = Math.min(lineEnd + 1, end);
            if (lineEnd == line && data.size() > 0) {
                break;
            }
            // llama.cpp sends an error in a field of its own, and Google as JSON in no field at all.
            int field = hasField(DATA, line, lineEnd) ? DATA.length : hasField(ERROR, line, lineEnd) ? ERROR.length : 0;
            isBare = field == 0 && lineEnd > line && (isBare || buffer[line] == '{');
            if (field > 0 || isBare) {
                int value = line + field + (buffer[line + field] == ' ' ? 1 : 0);
                // No JSON has these side by side, so this is the next event, without its blank line.
                if (closed && value < lineEnd && (buffer[value] == '{' || buffer[value] == '[')) {
                    start = line;
                    afterCarriageReturn = false;
                    break;
                }
                isError |= field == ERROR.length;
                closed = buffer[lineEnd - 1] == '}';
                requireWithinLimit(data.size() + lineEnd - value);
                makeRoom(data.size() + lineEnd - value);
                if (data.size() > 0) {
                    data.write('\n');
                }
                data.write(buffer, value, lineEnd - value);
            } else if (data.size() == 0
                    && hasField(EVENT, line, lineEnd)
                    && lineEnd - line <= EVENT.length + ERROR.length) {
                isError = new String(buffer, line, lineEnd - line, UTF_8).matches("event: ?error");
            }
        }
        return data.size() == 0 ? null : data.toByteArray();
    }

    /** Whether the event just returned was framed as an error. */
    boolean isError() {
        return isError;
    }

    private boolean hasField(byte[] name, int line, int lineEnd) {
        return lineEnd - line > name.length && Arrays.equals(buffer, line, line + name.length, name, 0, name.length);
    }

    /** Whether the stream has ended, so that the event just returned may have been cut short. */
    boolean isExhausted() {
        return exhausted && start == end;
    }

    /** Where the line at {@code start} ends, reading on as needed; -1 when there are no more lines. */
    private int findLineEnd() throws IOException {
        int scanned = 0;
        while (true) {
            if (afterCarriageReturn && start < end) {
                afterCarriageReturn = false;
                start += buffer[start] == '\n' ? 1 : 0;
            }
            byte[] bytes = buffer;
            for (int i = start + scanned, stop = end; i < stop; i++) {
                byte next = bytes[i];
                if (next <= '\r' && (next == '\n' || next == '\r')) {
                    afterCarriageReturn = next == '\r';
                    return i;
                }
            }
            scanned = end - start;
            if (exhausted || !fill()) {
                return scanned > 0 ? end : -1;
            }
        }
    }

    private boolean fill() throws IOException {
        requireWithinLimit(end - start);
        if (start > 0) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            start = 0;
        }
        if (end == buffer.length) {
            MemoryBudget.charge(buffer.length);
            buffer = Arrays.copyOf(buffer, Math.min(2 * buffer.length, limit + 1));
        }
        int count = in.read(buffer, end, buffer.length - end);
        exhausted = count < 0;
        end += Math.max(count, 0);
        return !exhausted;
    }

    /** The event is held twice: as it is collected, with room to grow, and as it is handed over. */
    private void makeRoom(int size) {
        if (size > room) {
            MemoryBudget.charge(3L * (size - room));
            room = size;
        }
    }

    private void requireWithinLimit(int size) {
        if (size > limit) {
            throw Reply.tooLarge("one event", limit);
        }
    }
}
