package codexbridge.mend;

import codexbridge.base.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Corrects a patch's markers. Which lines it changes, and where, is never touched: only the files could tell that. */
final class PatchMarkers {
    private static final Map<String, String> SPELLINGS = Map.ofEntries(
            Map.entry("beginpatch", Patches.BEGIN),
            Map.entry("endpatch", Patches.END),
            Map.entry("endofpatch", Patches.END),
            Map.entry("endoffile", PatchFile.END_OF_FILE),
            Map.entry("addfile", PatchFile.ADD),
            Map.entry("createfile", PatchFile.ADD),
            Map.entry("newfile", PatchFile.ADD),
            Map.entry("updatefile", PatchFile.UPDATE),
            Map.entry("modifyfile", PatchFile.UPDATE),
            Map.entry("editfile", PatchFile.UPDATE),
            Map.entry("deletefile", PatchFile.DELETE),
            Map.entry("moveto", PatchFile.MOVE));
    private static final Pattern CLOSING_STARS = Pattern.compile(" \\*{3}$");

    /** A header that is closed as a diff's is, and names a line. Digits, dots or nothing stand for a diff's line numbers. */
    private static final Pattern CLOSED_HEADER = Pattern.compile("(@@ (?!\\W{0,3}\\d)(?=[^@]*\\p{L})[^@]*[^@\\s]) @@");

    private PatchMarkers() {}

    /**
     * The lines as a patch that Codex takes; empty if any part is in doubt.
     *
     * @param whole whether the text is known not to have been cut short
     */
    static List<String> mend(List<String> written, boolean whole) {
        List<String> lines = new ArrayList<>(written);
        lines.replaceAll(PatchMarkers::respelt);
        int last = lines.size() - 1;
        if (last > 0 && isLine(lines.get(last), PatchFile.END_OF_FILE) && isLine(lines.get(last - 1), Patches.END)) {
            last--;
        }
        // In a file that holds a patch, the signed marker is one of its lines.
        if (whole && isLine(lines.get(last), "+" + Patches.END) && !lines.contains("+" + Patches.BEGIN)) {
            lines.set(last, Patches.END);
        }
        int first = isLine(lines.get(0), Patches.BEGIN) ? 1 : 0;
        if (first >= last || !isLine(lines.get(last), Patches.END) || !PatchFile.isHeader(lines.get(first))) {
            return List.of();
        }
        List<String> mended = new ArrayList<>(List.of(first == 0 ? Patches.BEGIN : lines.get(0)));
        List<PatchFile> files = PatchFile.allIn(lines.subList(first, last));
        for (int i = 0; i < files.size(); i++) {
            List<String> body = bodyOf(files.get(i), i == files.size() - 1);
            if (body == null) {
                return List.of();
            }
            mended.add(files.get(i).header());
            mended.addAll(body);
        }
        return Lists.append(mended, lines.get(last));
    }

    /** The file's lines as Codex takes them; null if they cannot be made such. */
    private static @Nullable List<String> bodyOf(PatchFile file, boolean isLast) {
        if (file.is(PatchFile.ADD)) {
            return newLines(file.body(), isLast);
        }
        if (file.is(PatchFile.DELETE)) {
            return file.body().isEmpty() ? file.body() : null;
        }
        return file.addsWithoutContext() ? null : hunks(file.body());
    }

    private static @Nullable List<String> hunks(List<String> body) {
        List<String> lines = new ArrayList<>();
        for (String line : body) {
            Matcher closed = CLOSED_HEADER.matcher(line);
            String open = closed.matches() ? closed.group(1) : line;
            if (open.startsWith(PatchFile.HUNK) ? Patches.isNumbered(open) : !isHunkLine(open)) {
                return null;
            }
            lines.add(open);
        }
        return lines;
    }

    private static boolean isHunkLine(String line) {
        return line.isEmpty()
                || " +-\r".indexOf(line.charAt(0)) >= 0
                || line.startsWith(PatchFile.MOVE)
                || isLine(line, PatchFile.END_OF_FILE);
    }

    /** A file with no lines would be emptied, and one with some signs missing has two readings. */
    private static @Nullable List<String> newLines(List<String> body, boolean isLast) {
        int headers = !body.isEmpty() && isLine(body.get(0), PatchFile.HUNK) ? 1 : 0;
        List<String> lines = body.subList(headers, body.size());
        if (lines.stream().noneMatch(line -> line.startsWith("+"))) {
            // Without signs, a later marker could be a line of the file, and a first character could be a hunk's sign.

            boolean plain = isLast
                    && !opensWithFence(lines)
                    && lines.stream()
                            .noneMatch(line ->
                                    line.startsWith("*** ") || line.startsWith(PatchFile.HUNK) || line.startsWith("-"))
                    && lines.stream().anyMatch(line -> !line.isBlank() && !line.startsWith(" "));
            return plain ? lines.stream().map(line -> "+" + line).toList() : null;
        }
        boolean signed = lines.get(lines.size() - 1).startsWith("+")
                && lines.stream().allMatch(line -> line.startsWith("+") || line.isEmpty());
        return signed ? lines.stream().map(line -> line.isEmpty() ? "+" : line).toList() : null;
    }

    /** Such a fence may stand round the file's text, or be its first line. */
    private static boolean opensWithFence(List<String> lines) {
        return lines.stream()
                .dropWhile(String::isBlank)
                .findFirst()
                .orElse("")
                .stripLeading()
                .startsWith("```");
    }

    private static boolean isLine(String line, String marker) {
        return line.stripTrailing().equals(marker);
    }

    /** A marker in Codex's spelling. Stars that close it would become part of the file's name. */
    private static String respelt(String line) {
        if (!line.startsWith("***")) {
            return line;
        }
        int colon = line.indexOf(':');
        String marker = SPELLINGS.get(ToolNames.letters(colon < 0 ? line : line.substring(0, colon)));
        String path = colon < 0
                ? ""
                : CLOSING_STARS
                        .matcher(line.substring(colon + 1).stripTrailing())
                        .replaceFirst("")
                        .strip();
        boolean misspelt = marker != null && marker.endsWith(" ") != path.isEmpty() && !isLine(line, marker + path);
        return misspelt ? marker + path : line;
    }
}
