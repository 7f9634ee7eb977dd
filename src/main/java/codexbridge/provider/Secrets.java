package codexbridge.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Lists;
import java.net.URLEncoder;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Values that must never be shown, and the variables that they are read from.
 *
 * @param changing those that others replace, as a key command does each time that it runs
 */
public record Secrets(Set<String> values, Set<String> variables, List<Supplier<List<String>>> changing) {
    public static final Secrets NONE = new Secrets(Set.of(), Set.of());
    public static final String MASK = "****";

    /** Shorter values are placeholders, and masking them would garble every message. */
    private static final int SHORTEST = 4;
    /** A shorter one, such as "ollama", may be part of any text by chance. */
    private static final int SHORTEST_DISTINCTIVE = 12;

    private static final Pattern KEY_SHAPE =
            Pattern.compile("(?i)((sk|gsk|hf|xai|nvapi|csk)[-_]|AIza)(?=[\\w-]*[a-z\\d]{16})[\\w-]+");

    public Secrets(Set<String> values, Set<String> variables) {
        this(values, variables, List.of());
    }

    public Secrets and(Secrets more) {
        return new Secrets(
                Set.copyOf(Lists.concat(values, more.values)),
                Set.copyOf(Lists.concat(variables, more.variables)),
                Lists.concat(changing, more.changing));
    }

    /** The longest first, so that a secret within another leaves nothing of that one. Also as a URL spells them. */
    public String mask(String text) {
        String masked = text;
        for (String secret : all().filter(value -> value.length() >= SHORTEST)
                .sorted(Comparator.comparing(String::length).reversed())
                .toList()) {
            masked = masked.replace(secret, MASK).replace(URLEncoder.encode(secret, UTF_8), MASK);
        }
        return masked;
    }

    /** A model's name as it may be recorded. A placeholder such as "ollama" leaves it alone, and a key in its place is masked even if it is none of ours. */
    public String maskName(String name) {
        int id = name.indexOf('/') + 1;
        boolean isKey = areIn(name)
                || KEY_SHAPE.matcher(name.substring(id)).matches()
                || all().anyMatch(secret -> secret.length() >= SHORTEST && secret.equals(name.substring(id)));
        return isKey ? (areIn(name) && !areIn(name.substring(id)) ? "" : name.substring(0, id)) + MASK : name;
    }

    /** Whether this is too long to be part of a text by chance. */
    public static boolean isDistinctive(String secret) {
        return secret.length() >= SHORTEST_DISTINCTIVE;
    }

    /** Whether this environment variable gives one of them away. A path that happens to contain a placeholder does not. */
    public boolean areIn(String variable, String value) {
        return !SecretNames.isOrdinaryVariable(variable)
                && (variables.contains(variable)
                        || all().anyMatch(secret -> secret.length() >= 2 * SHORTEST && value.equals(secret))
                        || (!value.startsWith("/") && areIn(value)));
    }

    public boolean areIn(String text) {
        return all().anyMatch(secret -> isDistinctive(secret) && text.contains(secret));
    }

    private Stream<String> all() {
        return Stream.concat(values.stream(), changing.stream().flatMap(source -> source.get().stream()));
    }

    @Override
    public String toString() {
        return MASK;
    }
}
