package codexbridge.files;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import com.google.common.base.CharMatcher;
import io.github.cdimascio.dotenv.DotenvEntry;
import io.github.cdimascio.dotenv.DotenvException;
import io.github.cdimascio.dotenv.internal.DotenvParser;
import io.github.cdimascio.dotenv.internal.DotenvReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A {@code .env} file. dotenv-java parses each line, after the shell forms that it does not know are taken off. */
public final class DotEnv {
    private static final Pattern ASSIGNMENT = Pattern.compile("(?:export\\h++)?([\\w.-]++)\\h*+=\\h*+(.*)");
    private static final Pattern SINGLE_QUOTED = Pattern.compile("'([^']*+(?:'\\\\''[^']*+)*+)'\\h*+(#.*)?");
    /** A quote within single quotes, as a shell has it. */
    private static final String INNER_QUOTE = "'\\''";
    /** An assignment in three parts: up to its value, the value, and what follows that. */
    private static final Pattern PARTS = Pattern.compile(
            "(?s)(\\h*+(?:export\\h++)?([\\w.-]++)\\h*+=(?:\\h++(?!#))?)(?:'[^']*+(?:'\\\\''[^']*+)*+'|\"[^\"]*+\"|.*?)((?:\\h+#.*|\\h*)[\r\n]*)");

    private static final Pattern COMMENT = Pattern.compile("(^|\\h)#");

    /** A variable or a command, which a shell reads within double quotes too. */
    private static final Pattern EXPANSION =
            Pattern.compile("\\$[{(]|^\\$[A-Za-z_']|\\$[A-Z_]{2}|`|^%[A-Za-z_]\\w{0,64}%$");

    /** What it reads only outside quotes: a second statement, a redirection, the home folder, or a line that goes on. */
    private static final Pattern UNQUOTED_SYNTAX = Pattern.compile(
            ";(\\h|$)|[;&|][\\w./-]{1,64}\\h|\\h[&|<>]|\\h(export\\h|[A-Z_][A-Z_\\d]{0,64}=)|^<\\(|^~/|\\\\$");

    public record Assignment(String name, String value, int line, boolean isInForce) {}

    private final Map<String, String> values = new HashMap<>();
    private final Map<String, String> problems = new LinkedHashMap<>();

    /** By variable. Each matters only where that is used, since a shell may read the file too. */
    private final Map<String, String> shellOnly = new HashMap<>();

    private DotEnv(Path file, @Nullable String text) {
        List<String> lines = requireNonNullElse(text, "").lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = trimmed(lines.get(i));
            if (!line.isEmpty() && !line.startsWith("#")) {
                read(line, file + ":" + (i + 1) + ": ");
            }
        }
    }

    /**
     * Every assignment in anybody's file, in order: those that a later one replaces too, and those that are commented out. A file
     * that cannot be read has none.
     */
    public static List<Assignment> assignmentsIn(Path file) {
        List<String> lines = TextFile.readLeniently(file).lines().toList();
        List<Assignment> found = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            String line = trimmed(lines.get(i));
            Matcher assignment = ASSIGNMENT.matcher(line.replaceFirst("^#+\\h*", ""));
            if (assignment.matches()) {
                String value = requireNonNullElse(unquote(assignment.group(2)), assignment.group(2));
                found.add(new Assignment(assignment.group(1), value, i + 1, !line.startsWith("#")));
            }
        }
        return found;
    }

    /** Our own file, in which any broken line is an error. */
    public static DotEnv ofOurs(Path file) {
        DotEnv parsed = new DotEnv(file, TextFile.read(file));
        if (!parsed.problems.isEmpty()) {
            throw new UserError(parsed.problems.values().iterator().next());
        }
        return parsed;
    }

    /**
     * A project's file. It is there for other programs, or is even a Python environment's folder, so a broken line
     * matters only to the variable that it sets. A key is ASCII, and so reads the same in any code page.
     */
    public static DotEnv ofProject(Path file) {
        return new DotEnv(file, TextFile.readLeniently(file));
    }

    /** Gives a variable its value in our own file, or with null removes it. Other lines stay as they are. */
    public static void set(Path file, String name, @Nullable String value) {
        String written =
                value == null || value.matches("[\\w+/=.:-]+") ? value : "'" + value.replace("'", INNER_QUOTE) + "'";
        FileEditor.edit(file, FileEditor.Permissions.PRIVATE, text -> {
            StringBuilder changed = new StringBuilder();
            boolean found = false;
            for (String line : TextFile.linesOf(text)) {
                Matcher parts = PARTS.matcher(line);
                boolean isOwn = parts.matches() && parts.group(2).equals(name);
                changed.append(!isOwn ? line : written == null ? "" : parts.group(1) + written + parts.group(3));
                found |= isOwn;
            }
            String end = TextFile.lineEndOf(text);
            boolean unended = !text.isEmpty() && !text.endsWith("\n") && !text.endsWith("\r");
            return found || written == null
                    ? changed.toString()
                    : text + (unended ? end : "") + name + "=" + written + end;
        });
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    public String get(String name) {
        String problem = problems.getOrDefault(name, shellOnly.get(name));
        if (problem != null) {
            throw new UserError(problem);
        }
        return values.getOrDefault(name, "");
    }

    private void read(String line, String place) {
        Matcher assignment = ASSIGNMENT.matcher(line);
        if (!assignment.matches()) {
            problems.putIfAbsent("", place + "expected NAME=value, or a comment that begins with #.");
            return;
        }
        String name = assignment.group(1);
        String value = assignment.group(2);
        String parsed = unquote(value);
        if (value.matches("[“”„‘’].*")) {
            problems.put(name, place + "the value of " + name + " is in curly quotes. Type straight ones, or none.");
        } else if (parsed == null) {
            problems.put(
                    name,
                    place + "the quotes in the value of " + name + " do not pair up. Keep the value on one line.");
        } else {
            values.put(name, parsed);
            boolean needsShell = !value.startsWith("'")
                    && (EXPANSION.matcher(parsed).find()
                            || (!value.startsWith("\"")
                                    && UNQUOTED_SYNTAX.matcher(parsed).find()));
            shellOnly.compute(
                    name,
                    (same, earlier) -> !needsShell
                            ? null
                            : place + "only a shell would understand the value of " + name
                                    + ". Write the value itself, in single quotes if it has such signs, or get a key by api_key_command in the profile.");
        }
    }

    private static @Nullable String unquote(String value) {
        if (value.startsWith("'")) {
            Matcher quoted = SINGLE_QUOTED.matcher(value);
            return quoted.matches() ? quoted.group(1).replace(INNER_QUOTE, "'") : null;
        }
        // As in a shell, # begins a comment only after a space.
        Matcher comment = COMMENT.matcher(value);
        String bare = trimmed(comment.find() ? value.substring(0, comment.start()) : value);
        String quoted = value.startsWith("\"") ? value : "\"" + bare + "\"";
        DotenvReader line = new DotenvReader("", "") {
            @Override
            public List<String> read() {
                return List.of("NAME=" + quoted);
            }
        };
        try {
            List<DotenvEntry> entries = new DotenvParser(line, true, true).parse();
            return entries.isEmpty() ? null : entries.get(0).getValue();
        } catch (DotenvException malformed) {
            return null;
        }
    }

    /** Without white space at its ends, the no-break spaces that {@code strip} leaves included. */
    private static String trimmed(String text) {
        return CharMatcher.whitespace().trimFrom(text);
    }
}
