package codexbridge.config;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds what a misspelt name was meant to be. */
public final class Spelling {
    private Spelling() {}

    /** A sentence that offers the valid name nearest to {@code typed}; "" if there are none. */
    public static String suggest(String typed, Collection<String> valid) {
        String lower = typed.toLowerCase(Locale.ROOT);
        return valid.stream()
                .sorted()
                .min(Comparator.comparingInt(name -> distance(lower, name)))
                .map(name -> " Did you mean \"" + name + "\"?")
                .orElse("");
    }

    /** The whole complaint about a {@code setting} whose value is none of the valid ones. */
    public static String mustBeOneOf(String setting, String typed, List<String> valid) {
        return setting + " must be one of " + String.join(", ", valid) + "." + suggest(typed, valid);
    }

    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
