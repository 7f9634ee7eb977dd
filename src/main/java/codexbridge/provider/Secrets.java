package codexbridge.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Lists;
import java.net.URLEncoder;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Values that must never be shown, and the variables that they are read from.
 *
 * @param changing those that others replace, as a key command does each time that it runs
 */
public record Secrets(Set<String> values, Set<String> variables, List<Supplier<List<String>>> changing) {
    public static final Secrets NONE = new Secrets(Set.of(), Set.of());
    public static final String MASK = "****";

    /** What people give a server that takes any key: something short, one plain word, or a phrase such as "sk-no-key-required". */
    private static final Pattern PLACEHOLDER = Pattern.compile(".{0,7}|[A-Za-z][a-z]{0,11}|[A-Z]{0,12}|(?i:(?:(?:"
            + "sk|api|key|token|secret|no|not|none|needed|required|used|any|your|my|here|dummy|fake|test|example|placeholder"
            + "|change|me|local|ollama|lm|studio|llama|cpp|vllm|x{3,8}|abc|123|1234|12345|123456)[-_ .]?){1,6})");

    private static final Pattern KEY_SHAPE =
            Pattern.compile("(?i)((sk|gsk|hf|xai|nvapi|csk)[-_]|AIza)(?=[\\w-]*[a-z\\d]{16})[\\w-]+");

    public Secrets {
        values = values.stream().filter(Secrets::isKey).collect(Collectors.toUnmodifiableSet());
    }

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
        for (String secret :
                keys().sorted(Comparator.comparing(String::length).reversed()).toList()) {
            masked = masked.replace(secret, MASK).replace(URLEncoder.encode(secret, UTF_8), MASK);
        }
        return masked;
    }

    /** A model's name as it may be recorded. A placeholder such as "ollama" leaves it alone, and a key in its place is masked even if it is none of ours. */
    public String maskName(String name) {
        int id = name.indexOf('/') + 1;
        boolean isKey = areIn(name) || KEY_SHAPE.matcher(name.substring(id)).matches();
        return isKey ? (areIn(name) && !areIn(name.substring(id)) ? "" : name.substring(0, id)) + MASK : name;
    }

    /** Whether a value can be a key. A placeholder is part of many a text by chance, and is hidden nowhere. */
    public static boolean isKey(String value) {
        return !PLACEHOLDER.matcher(value).matches();
    }

    /** Whether this environment variable gives one of them away. A path that happens to contain a placeholder does not. */
    public boolean areIn(String variable, String value) {
        return !SecretNames.isOrdinaryVariable(variable)
                && (variables.contains(variable)
                        || (value.startsWith("/") ? keys().anyMatch(value::equals) : areIn(value)));
    }

    public boolean areIn(String text) {
        return keys().anyMatch(text::contains);
    }

    /** The values, less placeholders. */
    public Stream<String> keys() {
        return Stream.concat(
                values.stream(),
                changing.stream().flatMap(source -> source.get().stream()).filter(Secrets::isKey));
    }

    @Override
    public String toString() {
        return MASK;
    }
}
