package codexbridge.mend;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tool behind a misspelt name. Only spelling may differ: case, separators, a prefix that names no namespace, a
 * namespace left out, and debris of the model's call syntax. A near miss is never taken, since it may be another tool.
 */
final class ToolNames {
    private static final int LONGEST = 300;
    private static final Pattern DEBRIS = Pattern.compile("(?s)(<|\\(\\)|:\\d+$|[\"'`]\\W*$).*");
    private static final Pattern PREFIX =
            Pattern.compile("(?i)^\\W*(default_api|default|functions?|tools?|call)([.:/]+|_+)");
    private static final Pattern MCP_PREFIX = Pattern.compile("(?i)^(mcp[.:/_]+)+");
    private static final Pattern SUFFIX = Pattern.compile("(?<=\\w)(_tool|Tool)$");

    private ToolNames() {}

    /** The one tool that the name can stand for; null if none or several fit. */
    static @Nullable Signature find(String called, Collection<Signature> tools) {
        List<String> readings = called.length() > LONGEST ? List.of() : readingsOf(called);
        for (String reading : readings) {
            List<Signature> fitting = tools.stream()
                    .filter(tool -> spellingsOf(tool).contains(reading))
                    .toList();
            if (!fitting.isEmpty()) {
                return fitting.size() == 1 ? fitting.get(0) : null;
            }
        }
        List<Signature> bare = tools.stream()
                .filter(tool -> mayGoWithoutNamespace(tool) && readings.contains(letters(tool.name())))
                .toList();
        return bare.size() == 1 && !called.toLowerCase(Locale.ROOT).contains("mcp") ? bare.get(0) : null;
    }

    /** A server's {@code bash} or {@code delete} is not what a model means by a name that it knows from elsewhere. */
    private static boolean mayGoWithoutNamespace(Signature tool) {
        return tool.isCodexs() || (tool.name().contains("_") && !ForeignTools.isOne(tool.name()));
    }

    private static List<String> readingsOf(String called) {
        List<String> readings = new ArrayList<>();
        String name = DEBRIS.matcher(called.strip()).replaceFirst("");
        for (String last = ""; !name.equals(last); name = PREFIX.matcher(name).replaceFirst("")) {
            last = name;
            readings.add(letters(name));
        }
        // What follows "mcp" is a server's name, even if it looks like a prefix.
        name = MCP_PREFIX.matcher(name).replaceFirst("");
        readings.add(letters(name));
        String bare = letters(SUFFIX.matcher(name).replaceFirst(""));
        // A stream that repeats the name in each fragment can double it.
        String half = bare.substring(0, bare.length() / 2);
        readings.add(bare.equals(half + half) ? half : bare);
        readings.removeIf(String::isEmpty);
        return readings;
    }

    private static List<String> spellingsOf(Signature tool) {
        return List.of(
                letters(tool.alias()),
                letters(tool.namespace() + tool.name()),
                letters(tool.namespace().replaceFirst("^mcp__", "") + tool.name()));
    }

    /** What is left of a name when case and separators are set aside. */
    static String letters(String name) {
        StringBuilder letters = new StringBuilder();
        name.codePoints()
                .filter(Character::isLetterOrDigit)
                .map(Character::toLowerCase)
                .forEach(letters::appendCodePoint);
        return letters.toString();
    }
}
