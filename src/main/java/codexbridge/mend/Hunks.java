package codexbridge.mend;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Corrects the hunks of one updated file. Codex finds a hunk's place by its text alone, and never by a line number. */
final class Hunks {
    private static final Pattern NUMBERED =
            Pattern.compile("@@ ?-\\d{1,9}(?:,\\d{1,9})? \\+\\d{1,9}(?:,\\d{1,9})? ?@@");

    private static final String BARE = "@@";
    /** git cuts a hunk's heading here, after which it is no line of the file. */
    private static final int LONGEST_HEADING = 79;

    private final List<String> mended = new ArrayList<>();
    /** The lines of the file that Codex will have gone past. */
    private final Set<String> passed = new HashSet<>();

    private Hunks() {}

    /** A file's lines as hunks that Codex takes; null if they cannot be made such. */
    static @Nullable List<String> mend(List<String> body) {
        Hunks hunks = new Hunks();
        int start = !body.isEmpty() && body.get(0).startsWith(PatchLines.MOVE) ? 1 : 0;
        hunks.mended.addAll(body.subList(0, start));
        start += UnifiedDiff.beginsFile(body, start) ? 2 : 0;
        for (int end = start + 1; start < body.size(); start = end++) {
            while (end < body.size() && !body.get(end).startsWith(BARE)) {
                end++;
            }
            boolean headed = body.get(start).startsWith(BARE);
            if (!hunks.add(
                    headed ? body.get(start) : "", body.subList(start + (headed ? 1 : 0), end), end == body.size())) {
                return null;
            }
        }
        return hunks.mended;
    }

    /** {@code header} is "" for a first hunk that has none. Returns whether the hunk has one meaning. */
    private boolean add(String header, List<String> written, boolean last) {
        List<String> lines = new ArrayList<>();
        for (String line : written) {
            boolean afterOld = !lines.isEmpty() && !lines.get(lines.size() - 1).startsWith("+");
            // Codex ends every file with a line break, so it can honour this mark only for the old text.
            if (!(line.startsWith("\\ No newline") && afterOld)) {
                lines.add(line);
            }
        }
        if (!lines.stream().allMatch(Hunks::isHunkLine)) {
            return false;
        }
        List<String> old = lines.stream()
                .filter(line -> line.startsWith(" ") || line.startsWith("-"))
                .toList();
        old.forEach(line -> passed.add(line.substring(1).strip()));
        String anchor = header.isEmpty() ? "" : header.substring(BARE.length()).strip();
        Matcher numbered = NUMBERED.matcher(header);
        if (numbered.lookingAt()) {
            String heading = header.substring(numbered.end()).strip();
            mended.add(
                    heading.isEmpty() || heading.length() >= LONGEST_HEADING || !passed.add(heading)
                            ? BARE
                            : BARE + " " + heading);
            mended.addAll(lines);
            // With nothing but new lines, only the numbers told the place.
            return !old.isEmpty();
        }
        if (anchor.isEmpty() || anchor.equals(BARE)) {
            if (!header.isEmpty() && !lines.isEmpty()) {
                mended.add(anchor.isEmpty() ? header : BARE);
            }
        } else if (lines.stream().dropWhile(line -> line.startsWith("+")).allMatch(String::isEmpty)) {
            if (last && lines.isEmpty()) {
                return false;
            }
            // Codex would add the lines at the end of the file, and refuses two headers running. As context, the line
            // holds.
            mended.addAll(List.of(BARE, " " + header.substring(BARE.length()).replaceFirst("^ ", "")));
        } else {
            mended.add(header.startsWith(BARE + " ") ? header : BARE + " " + anchor);
        }
        mended.addAll(lines);
        return true;
    }

    private static boolean isHunkLine(String line) {
        return line.isEmpty()
                || " +-\r".indexOf(line.charAt(0)) >= 0
                || line.strip().equals(PatchLines.END_OF_FILE);
    }
}
