package codexbridge.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;

/** Draws a word as a PNG file. Java's own drawing would need fonts, and a module that our runtime leaves out. */
final class WordPicture {
    static final String LETTERS = "ABDEFGIJKLMNOPRSTUVXZ";
    /** The side of one dot of the font, in pixels. */
    static final int DOT = 12;
    /** In dots. */
    static final int MARGIN = 4;

    static final int LETTER_WIDTH = 6;

    private static final List<String> FONT = """
      .###. ####. ####. ##### ##### .###. .###. ..### #...# #.... #...# #...# .###. ####. ####. .#### ##### #...# #...# #...# #####
      #...# #...# #...# #.... #.... #...# ..#.. ...#. #..#. #.... ##.## ##..# #...# #...# #...# #.... ..#.. #...# #...# #...# ....#
      #...# #...# #...# #.... #.... #.... ..#.. ...#. #.#.. #.... #.#.# ##..# #...# #...# #...# #.... ..#.. #...# #...# .#.#. ...#.
      ##### ####. #...# ####. ####. #.### ..#.. ...#. ##... #.... #.#.# #.#.# #...# ####. ####. .###. ..#.. #...# #...# ..#.. ..#..
      #...# #...# #...# #.... #.... #...# ..#.. ...#. #.#.. #.... #...# #..## #...# #.... #.#.. ....# ..#.. #...# .#.#. .#.#. .#...
      #...# #...# #...# #.... #.... #...# ..#.. #..#. #..#. #.... #...# #..## #...# #.... #..#. ....# ..#.. #...# .#.#. #...# #....
      #...# ####. ####. ##### #.... .#### .###. .##.. #...# ##### #...# #...# .###. #.... #...# ####. ..#.. .###. ..#.. #...# #####
      """.lines().toList();

    private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};

    private WordPicture() {}

    /** Black on white. The word may have only {@link #LETTERS}. */
    static byte[] png(String word) {
        int width = (word.length() * LETTER_WIDTH + 2 * MARGIN) * DOT;
        int height = (FONT.size() + 2 * MARGIN) * DOT;
        ByteArrayOutputStream rows = new ByteArrayOutputStream();
        try (OutputStream pixels = new BufferedOutputStream(new DeflaterOutputStream(rows))) {
            for (int y = 0; y < height; y++) {
                // Each row begins with its filter, which is none.
                pixels.write(0);
                for (int x = 0; x < width; x++) {
                    pixels.write(isInk(word, x / DOT - MARGIN, y / DOT - MARGIN) ? 0 : 255);
                }
            }
        } catch (IOException inMemory) {
            throw new UncheckedIOException(inMemory);
        }
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(SIGNATURE);
        // Eight bits of grey, and zero for all the other choices.
        file.writeBytes(chunk(
                "IHDR",
                ByteBuffer.allocate(13)
                        .putInt(width)
                        .putInt(height)
                        .put((byte) 8)
                        .array()));
        file.writeBytes(chunk("IDAT", rows.toByteArray()));
        file.writeBytes(chunk("IEND", new byte[0]));
        return file.toByteArray();
    }

    private static boolean isInk(String word, int column, int row) {
        if (column < 0 || column >= word.length() * LETTER_WIDTH || row < 0 || row >= FONT.size()) {
            return false;
        }
        int letter = LETTERS.indexOf(word.charAt(column / LETTER_WIDTH));
        return FONT.get(row).startsWith("#", letter * LETTER_WIDTH + column % LETTER_WIDTH);
    }

    private static byte[] chunk(String type, byte[] data) {
        ByteBuffer chunk = ByteBuffer.allocate(data.length + 12)
                .putInt(data.length)
                .put(type.getBytes(UTF_8))
                .put(data);
        CRC32 checksum = new CRC32();
        checksum.update(chunk.array(), 4, data.length + 4);
        return chunk.putInt((int) checksum.getValue()).array();
    }
}
