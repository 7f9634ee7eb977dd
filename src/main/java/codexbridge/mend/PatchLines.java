package codexbridge.mend;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Corrects the marker lines of a patch, and has each file's body corrected. The content of a line is never touched. */
final class PatchLines {
    static final String ADD = "*** Add File: ";
    static final String UPDATE = "*** Update File: ";
    static final String DELETE = "*** Delete File: ";
    static final String MOVE = "*** Move to: ";
    static final String END_OF_FILE = "*** End of File";

    private static final Map<String, String> MARKERS = Map.ofEntries(
            Map.entry("beginpatch", Patches.BEGIN),
            Map.entry("endpatch", Patches.END),
            Map.entry("endofpatch", Patches.END),
            Map.entry("endoffile", END_OF_FILE),
            Map.entry("addfile", ADD),
            Map.entry("createfile", ADD),
            Map.entry("newfile", ADD),
            Map.entry("updatefile", UPDATE),
            Map.entry("modifyfile", UPDATE),
            Map.entry("editfile", UPDATE),
            Map.entry("deletefile", DELETE),
            Map.entry("moveto", MOVE));

    private PatchLines() {}

    /** The lines as a patch that Codex takes; empty if they cannot be made one. */
    static List<String> mend(List<String> written) {
        List<String> lines = new ArrayList<>(written);
        lines.replaceAll(PatchLines::marker);
        boolean begun = !lines.isEmpty() && lines.get(0).strip().equals(Patches.BEGIN);
        boolean ended = !lines.isEmpty() && lines.get(lines.size() - 1).strip().equals(Patches.END);
        // A patch that was begun and not ended may have been cut short.
        if (begun && (!ended || lines.size() == 1)) {
            return List.of();
        }
        List<String> files = files(lines.subList(begun ? 1 : 0, lines.size() - (ended ? 1 : 0)));
        if (files.stream().noneMatch(PatchLines::beginsFile)) {
            return List.of();
        }
        files.add(0, begun ? lines.get(0) : Patches.BEGIN);
        files.add(ended ? lines.get(lines.size() - 1) : Patches.END);
        return files;
    }

    private static List<String> files(List<String> lines) {
        List<String> mended = new ArrayList<>();
        for (int start = 0, end = 1; start < lines.size(); start = end++) {
            while (end < lines.size() && !beginsFile(lines.get(end))) {
                end++;
            }
            String header = lines.get(start);
            List<String> body = lines.subList(start + 1, end);
            List<String> fitted = header.startsWith(UPDATE)
                    ? Hunks.mend(body)
                    : header.startsWith(ADD)
                            ? added(body)
                            : (header.startsWith(DELETE) || header.isBlank())
                                            && body.stream().allMatch(String::isBlank)
                                    ? body
                                    : null;
            if (fitted == null) {
                return List.of();
            }
            mended.add(header);
            mended.addAll(fitted);
        }
        return mended;
    }

    /** A new file needs no hunk header, and an empty line amid its lines can only be one of them. */
    private static @Nullable List<String> added(List<String> body) {
        boolean headed = !body.isEmpty()
                && (body.get(0).strip().equals("@@") || body.get(0).startsWith("@@ -0,0 +"));
        List<String> lines = new ArrayList<>(body.subList(headed ? 1 : 0, body.size()));
        boolean moreFollows = false;
        for (int i = lines.size() - 1; i >= 0; i--) {
            String line = lines.get(i);
            if (line.startsWith("+")) {
                moreFollows = true;
            } else if (!line.isEmpty() && !line.equals("\r")) {
                return null;
            } else if (moreFollows) {
                lines.set(i, "+" + line);
            }
        }
        return lines;
    }

    private static boolean beginsFile(String line) {
        return line.startsWith(ADD) || line.startsWith(UPDATE) || line.startsWith(DELETE);
    }

    /** A marker in Codex's spelling. Stars or quotes round a path would become part of the file's name. */
    private static String marker(String line) {
        if (!line.startsWith("**")) {
            return line;
        }
        int colon = line.indexOf(':');
        String marker = MARKERS.get(ToolNames.letters(colon < 0 ? line : line.substring(0, colon)));
        String path =
                colon < 0 ? "" : withoutDecoration(line.substring(colon + 1).strip());
        if (marker == null || marker.endsWith(" ") == path.isEmpty()) {
            return line;
        }
        return line.strip().equals(marker + path) ? line : marker + path;
    }

    private static String withoutDecoration(String written) {
        int end = written.length();
        while (end > 0 && written.charAt(end - 1) == '*') {
            end--;
        }
        String path = written.length() - end >= 2 ? written.substring(0, end).strip() : written;
        boolean quoted = path.length() > 2
                && "`\"".indexOf(path.charAt(0)) >= 0
                && path.indexOf(path.charAt(0), 1) == path.length() - 1;
        return quoted ? path.substring(1, path.length() - 1) : path;
    }
}
