package codexbridge.server;

import io.undertow.websockets.core.StreamSourceFrameChannel;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.xnio.channels.ReadTimeoutException;
import org.xnio.streams.ChannelInputStream;

/** The bytes of one frame. Undertow does not wake a reader whose socket is closed in mid-frame, so this one looks for itself. */
final class FrameInput extends InputStream {
    private static final long GLANCE_MILLIS = 50;

    private final InputStream frame;
    private final BooleanSupplier gone;

    FrameInput(StreamSourceFrameChannel frame, BooleanSupplier gone) {
        this.frame = new ChannelInputStream(frame, GLANCE_MILLIS, TimeUnit.MILLISECONDS);
        this.gone = gone;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        long deadline = System.nanoTime() + SseRecipient.LONGEST_UPLOAD_PAUSE.toNanos();
        while (true) {
            try {
                return frame.read(bytes, offset, length);
            } catch (ReadTimeoutException quiet) {
                if (gone.getAsBoolean() || System.nanoTime() > deadline) {
                    throw quiet;
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        frame.close();
    }
}
