package codexbridge.provider;

import codexbridge.base.Lists;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Tells by its words whether the name of a header, a query parameter or a variable is that of a secret. */
public final class SecretNames {
    private static final Pattern WORD_BREAK = Pattern.compile("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])");
    private static final Pattern SECRET_WORD = Pattern.compile(
            ".*(key|token|secret|passw(or)?d|cookie|credential)s?|o?auth|authori[sz]ation|authentication|sig|signature|pass|pat|jwt|bearer");
    /** As a last word, these say that the value only describes a secret or its owner. */
    private static final List<String> PLAIN_WORDS = Lists.words("""
            user username email name id type mode method scheme region location project deployment version url
            endpoint host""");
    /** The system's own, which no secret is kept in. */
    private static final Pattern ORDINARY = Pattern.compile(
            "(?i)PATH|HOME|USER(NAME|PROFILE)?|LOGNAME|HOSTNAME|(OLD)?PWD|SHELL|TERM|LANG|LC_\\w+|TMPDIR");

    private SecretNames() {}

    public static boolean isSecret(String name) {
        return !isPlain(name)
                && wordsOf(name).stream()
                        .anyMatch(word -> SECRET_WORD.matcher(word).matches());
    }

    /** Whether the name says that its value is no secret, whatever that looks like. */
    public static boolean isPlain(String name) {
        List<String> words = wordsOf(name);
        return isOrdinaryVariable(name) || (!words.isEmpty() && PLAIN_WORDS.contains(words.get(words.size() - 1)));
    }

    /** Whether the name does not tell whose secret it holds, as {@code API_KEY} does not. */
    public static boolean isGeneric(String name) {
        return wordsOf(name).stream()
                .allMatch(
                        word -> word.matches("(api|app|access|auth|bearer|private|client|secret|key|token|password)+"));
    }

    public static boolean isOrdinaryVariable(String name) {
        return ORDINARY.matcher(name).matches();
    }

    private static List<String> wordsOf(String name) {
        return WORD_BREAK
                .splitAsStream(name)
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }
}
