package codexbridge.base;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/** The one place that tells a text's encoding. It goes by the byte-order mark alone, and guesses nothing. */
public final class ByteOrderMarks {
    public static final String MARK = "\uFEFF";

    private ByteOrderMarks() {}

    public static Charset charsetOf(byte[] text, Charset unmarked) {
        try (BOMInputStream in = BOMInputStream.builder()
                .setByteArray(text)
                .setByteOrderMarks(
                        ByteOrderMark.UTF_8,
                        ByteOrderMark.UTF_16LE,
                        ByteOrderMark.UTF_16BE,
                        ByteOrderMark.UTF_32LE,
                        ByteOrderMark.UTF_32BE)
                .get()) {
            return in.hasBOM() ? Charset.forName(in.getBOMCharsetName()) : unmarked;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
