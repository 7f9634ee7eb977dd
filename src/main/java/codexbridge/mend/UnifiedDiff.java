package codexbridge.mend;

import java.util.ArrayList;
import java.util.List;

/** Gives a unified diff Codex's file headers. One that does what Codex's form cannot say, such as a change of mode, is left. */
final class UnifiedDiff {
    private static final String NO_FILE = "/dev/null";
    private static final List<String> HARMLESS = List.of(
            "diff ",
            "index ",
            "Index: ",
            "=====",
            "new file mode 100644",
            "deleted file mode ",
            "similarity index ",
            "rename from ",
            "rename to ");

    private UnifiedDiff() {}

    static boolean isOne(List<String> lines) {
        int first = lines.get(0).equals(Patches.BEGIN) && lines.size() > 1 ? 1 : 0;
        return isHarmless(lines.get(first)) || beginsFile(lines, first);
    }

    /** All three lines are asked for, since a removed and an added line can look like the first two. */
    static boolean beginsFile(List<String> lines, int at) {
        return at + 2 < lines.size()
                && lines.get(at).startsWith("--- ")
                && lines.get(at + 1).startsWith("+++ ")
                && lines.get(at + 2).startsWith("@@");
    }

    /** The diff as a patch; empty if any part of it is in doubt. */
    static List<String> convert(List<String> written) {
        boolean framed = written.get(0).equals(Patches.BEGIN)
                && written.get(written.size() - 1).equals(Patches.END);
        List<String> lines = framed ? written.subList(1, written.size() - 1) : written;
        List<String> patch = new ArrayList<>(List.of(Patches.BEGIN));
        int at = 0;
        while (at < lines.size()) {
            int preamble = at;
            while (at < lines.size() && isHarmless(lines.get(at))) {
                at++;
            }
            // Two "diff" lines running mean a file without hunks: an empty one, or one that is only renamed.
            if (!beginsFile(lines, at)
                    || lines.subList(preamble, at).stream()
                                    .filter(line -> line.startsWith("diff "))
                                    .count()
                            > 1) {
                return List.of();
            }
            int end = at + 2;
            while (end < lines.size() && !isHarmless(lines.get(end)) && !beginsFile(lines, end)) {
                end++;
            }
            List<String> file = file(
                    lines.get(at),
                    lines.get(at + 1),
                    lines.subList(at + 2, end),
                    lines.subList(preamble, at).stream().anyMatch(line -> line.startsWith("rename ")));
            if (file.isEmpty()) {
                return file;
            }
            patch.addAll(file);
            at = end;
        }
        patch.add(Patches.END);
        return patch;
    }

    private static List<String> file(String oldLine, String newLine, List<String> hunks, boolean renamed) {
        String from = pathIn(oldLine);
        String to = pathIn(newLine);
        if ((from.startsWith("a/") || from.equals(NO_FILE)) && (to.startsWith("b/") || to.equals(NO_FILE))) {
            from = from.replaceFirst("^a/", "");
            to = to.replaceFirst("^b/", "");
        }
        if (from.startsWith("\"") || to.startsWith("\"")) {
            return List.of();
        }
        if (to.equals(NO_FILE)) {
            return List.of(PatchLines.DELETE + from);
        }
        List<String> file = new ArrayList<>();
        if (from.equals(NO_FILE)) {
            file.add(PatchLines.ADD + to);
        } else if (allHaveContext(hunks) && from.equals(to) != renamed) {
            file.add(PatchLines.UPDATE + from);
            file.addAll(renamed ? List.of(PatchLines.MOVE + to) : List.of());
        } else {
            return file;
        }
        file.addAll(hunks);
        return file;
    }

    /** Without context, a hunk could land on an earlier line of the same text. */
    private static boolean allHaveContext(List<String> hunks) {
        boolean hasContext = true;
        for (String line : hunks) {
            if (line.startsWith("@@") && !hasContext) {
                return false;
            }
            hasContext = !line.startsWith("@@") && (hasContext || line.startsWith(" "));
        }
        return hasContext;
    }

    private static String pathIn(String header) {
        return header.substring("--- ".length()).split("\t", 2)[0].strip();
    }

    private static boolean isHarmless(String line) {
        return HARMLESS.stream().anyMatch(line::startsWith);
    }
}
