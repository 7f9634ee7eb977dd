package codexbridge.base;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Finds what a misspelt name was meant to be. */
public final class Spelling {
    private static final int SHORTEST_BEGINNING = 4;

    private Spelling() {}

    /** A sentence that offers the valid name which {@code typed} nearly is; "" if there is none. */
    public static String suggest(String typed, Collection<String> valid) {
        String word = bare(typed);
        return valid.stream()
                .sorted()
                .filter(name -> isNear(word, bare(name)))
                .min(Comparator.comparingInt(name -> distance(word, bare(name))))
                .map(name -> " Did you mean \"" + name + "\"?")
                .orElse("");
    }

    /** The whole complaint about a {@code setting} whose value is none of the valid ones. */
    public static String mustBeOneOf(String setting, String typed, List<String> valid) {
        return setting + " must be one of " + String.join(", ", valid) + "." + suggest(typed, valid);
    }

    private static String bare(String name) {
        return name.toLowerCase(Locale.ROOT).replaceFirst("^--", "");
    }

    /** A slip or two of the fingers, or the beginning of the name. */
    private static boolean isNear(String word, String name) {
        int slips = word.startsWith("-") ? 0 : word.length() <= 5 ? 1 : word.length() <= 11 ? 2 : 3;
        return (Math.abs(word.length() - name.length()) <= slips && distance(word, name) <= slips)
                || (word.length() >= SHORTEST_BEGINNING && name.startsWith(word));
    }

    /** Two letters that have changed places are one slip. */
    private static int distance(String a, String b) {
        int[][] slips = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    slips[i][j] = i + j;
                    continue;
                }
                int least = Math.min(
                        slips[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1),
                        Math.min(slips[i - 1][j], slips[i][j - 1]) + 1);
                boolean swapped =
                        i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1);
                slips[i][j] = swapped ? Math.min(least, slips[i - 2][j - 2] + 1) : least;
            }
        }
        return slips[a.length()][b.length()];
    }
}
