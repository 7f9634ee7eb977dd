package codexbridge.config;

import codexbridge.provider.SecretNames;
import codexbridge.provider.Secrets;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Collects the secrets among the values that settings are filled with. */
public final class SecretFinder {
    /** Long, of both letters and digits, and no host name or phrase. */
    private static final Pattern RANDOM = Pattern.compile("(?=.*\\d)(?=.*[A-Za-z])(?=.*[A-Za-z0-9]{12})[\\w+/=-]{20,}");

    private final Set<String> values = new HashSet<>();
    private final Set<String> variables = new HashSet<>();

    /** Whether a word that was typed in the place of a name is more likely a key. */
    public static boolean looksLikeKey(String word) {
        return word.matches("(?i)(sk|gsk|hf|xai|nvapi|csk)[-_](?-i)(?![A-Z_]+$)\\S{8,}")
                || word.matches("(?=.*\\d)(?=.*[A-Za-z])(?=.*[A-Za-z0-9]{16})[\\w+/=.-]{20,}");
    }

    /** Whether this is more likely a key than the name of its variable. */
    public static boolean isKeyRatherThanVariable(String word) {
        return Variables.isName(word)
                ? word.matches("(?=.*[a-z])(?=.*[0-9A-Z]).{24,}") || word.matches("(?=.*\\d)[A-Za-z0-9]{24,}")
                : word.matches("\\S{16,}") || looksLikeKey(word);
    }

    /** A setting that is a secret as a whole, such as a key. */
    void secret(Variables.Expansion setting) {
        setting.values().keySet().stream()
                .filter(name -> !SecretNames.isOrdinaryVariable(name))
                .forEach(name -> keep(name, setting));
        if (setting.values().size() != 1
                || setting.values().keySet().stream().noneMatch(SecretNames::isOrdinaryVariable)) {
            literal(setting.text().replaceFirst("^(Bearer|Basic) +", ""));
        }
    }

    /** Whether a variable's name, or else its value, looks like a secret's. */
    static boolean isSecret(String name, String value) {
        return SecretNames.isSecret(name)
                || (!SecretNames.isPlain(name)
                        && !value.startsWith("/")
                        && RANDOM.matcher(value).matches());
    }

    /** Any other setting: each variable in it counts that looks like a secret. */
    void mayHold(Variables.Expansion setting) {
        setting.values().forEach((name, value) -> {
            if (isSecret(name, value)) {
                keep(name, setting);
            }
        });
    }

    void literal(String secret) {
        values.add(secret);
    }

    Secrets found() {
        return new Secrets(Set.copyOf(values), Set.copyOf(variables));
    }

    private void keep(String variable, Variables.Expansion setting) {
        variables.add(variable);
        literal(setting.values().getOrDefault(variable, ""));
    }
}
