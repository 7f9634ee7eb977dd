package codexbridge.terminal;

import codexbridge.base.Printable;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Rows in aligned columns. On a terminal they stay within 80 characters, and a cell that is too wide pushes the rest of its row to the next line. */
public final class TextTable {
    public static final String DEFAULT_MARK = " *";
    public static final String DEFAULT_LEGEND = "* the default";

    private static final int WIDTH = 80;
    private static final int NARROWEST_CUT = 16;
    private static final String GAP = "  ";

    private final List<List<String>> rows = new ArrayList<>();
    private List<Integer> right = List.of();
    private int cut = -1;

    public TextTable(String... headings) {
        add(headings);
    }

    /** This column gives way first, and its cells lose their middles. It must hold nothing that is there to be copied. */
    public TextTable cutting(int column) {
        cut = column;
        return this;
    }

    public TextTable rightAligning(Integer... columns) {
        right = List.of(columns);
        return this;
    }

    public void add(String... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> Printable.of(cell).replaceAll("\\s", " "))
                .toList());
    }

    /** A program that reads the table needs whole names, and a row on each line. */
    public void print(PrintStream out, boolean onTerminal) {
        int width = onTerminal ? WIDTH : Integer.MAX_VALUE;
        int[] widths = widths(width);
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            int start = 0;
            for (int column = 0; column < widths.length; start += widths[column++] + GAP.length()) {
                String cell = column == cut ? shortened(row.get(column), widths[column]) : row.get(column);
                int place = Math.max(
                        0,
                        Math.min(
                                width - cell.length(),
                                start + (right.contains(column) ? widths[column] - cell.length() : 0)));
                if (column > 0 && !cell.isEmpty() && line.length() + GAP.length() > place) {
                    out.println(line.toString().stripTrailing());
                    line.setLength(0);
                }
                line.append(" ".repeat(Math.max(0, place - line.length()))).append(cell);
            }
            out.println(line.toString().stripTrailing());
        }
    }

    private int[] widths(int width) {
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        while (IntStream.of(widths).sum() + GAP.length() * (widths.length - 1) > width) {
            int widest = IntStream.range(0, widths.length)
                    .reduce((a, b) -> widths[a] >= widths[b] ? a : b)
                    .orElseThrow();
            widths[(cut >= 0 && widths[cut] > NARROWEST_CUT) ? cut : widest]--;
        }
        return widths;
    }

    private static String shortened(String cell, int width) {
        int head = (width - 1) / 3;
        return cell.length() <= width
                ? cell
                : cell.substring(0, head) + "…" + cell.substring(cell.length() - (width - 1 - head));
    }
}
