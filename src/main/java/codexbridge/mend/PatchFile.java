package codexbridge.mend;

import java.util.ArrayList;
import java.util.List;

/** One file's part of a patch: its marker line, and the lines up to the next. */
record PatchFile(String header, List<String> body) {
    static final String ADD = "*** Add File: ";
    static final String UPDATE = "*** Update File: ";
    static final String DELETE = "*** Delete File: ";
    static final String MOVE = "*** Move to: ";
    static final String END_OF_FILE = "*** End of File";
    static final String HUNK = "@@";

    /** The files among these lines. What stands before the first belongs to none. */
    static List<PatchFile> allIn(List<String> lines) {
        List<PatchFile> files = new ArrayList<>();
        for (String line : lines) {
            if (isHeader(line)) {
                files.add(new PatchFile(line, new ArrayList<>()));
            } else if (!files.isEmpty()) {
                files.get(files.size() - 1).body().add(line);
            }
        }
        return files;
    }

    static boolean isHeader(String line) {
        return line.startsWith(ADD) || line.startsWith(UPDATE) || line.startsWith(DELETE);
    }

    boolean is(String marker) {
        return header.startsWith(marker);
    }

    String path() {
        return header.substring(header.indexOf(':') + 1).strip();
    }

    /** Whether a hunk has only new lines. Codex puts those at the end of the file, whatever follows the {@code @@}. */
    boolean addsWithoutContext() {
        boolean adds = false;
        boolean placed = false;
        for (String line : is(UPDATE) ? body : List.<String>of()) {
            if (line.startsWith(HUNK)) {
                if (adds && !placed) {
                    return true;
                }
                adds = false;
                placed = false;
            } else if (line.startsWith("+")) {
                adds = true;
            } else {
                placed |=
                        line.isBlank() || line.startsWith(" ") || line.startsWith("-") || line.startsWith(END_OF_FILE);
            }
        }
        return adds && !placed;
    }
}
