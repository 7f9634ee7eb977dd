package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.files.DotEnv;
import codexbridge.provider.SecretNames;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where {@code $NAME} comes from: the environment, then our {@code .env}, then, for a provider's own API key alone, {@code ./.env}. */
public final class Variables {
    private static final Pattern REFERENCE =
            Pattern.compile("\\$(?:\\$|([A-Za-z_]\\w*)|\\{([A-Za-z_]\\w*)(?::-((?:[^{}]++|\\{[^{}]*+})*+))?})");

    /**
     * A text with its variables filled in.
     *
     * @param unset the first variable that has no value, or null
     * @param values what each variable was filled in with; "" if it is not set
     */
    record Expansion(String text, @Nullable String unset, Map<String, String> values, String origin) {}

    static final Variables NONE = new Variables(Map.of(), Map.of(), List.of());

    private final Map<String, String> environment;
    private final Map<String, String> typed;
    private final List<Path> sources;
    private final Map<Path, DotEnv> files = new HashMap<>();

    /** {@code typed} are keys that the user has just given; {@code sources} are our own file, then the project's. */
    Variables(Map<String, String> environment, Map<String, String> typed, List<Path> sources) {
        this.typed = typed;
        this.environment = environment;
        this.sources = sources;
    }

    public static boolean isName(String name) {
        return name.matches("[A-Za-z_]\\w*");
    }

    /** The first variable that {@code text} refers to, or "". */
    public static String firstIn(String text) {
        Matcher reference = REFERENCE.matcher(text);
        return reference.find() ? nameIn(reference) : "";
    }

    /** {@code text} as it must be written for no part of it to be taken for a variable. */
    public static String literal(String text) {
        return text.replace("$", "$$");
    }

    Map<String, String> environment() {
        return environment;
    }

    /** Our own folder; null if there is none yet. */
    @Nullable
    File folder() {
        File folder = sources.isEmpty() ? null : sources.get(0).toFile().getParentFile();
        return folder != null && folder.isDirectory() ? folder : null;
    }

    String howToSet(String name) {
        return "Set " + name + " in the environment" + (sources.isEmpty() ? "" : " or in " + sources.get(0));
    }

    Expansion expand(String text) {
        return expand(text, Math.min(1, sources.size()));
    }

    /** A cloned repository is not trusted, so a key is all that its {@code .env} may supply. One with a name such as API_KEY is the project's own. */
    Expansion expandKey(String text) {
        return expand(text, sources.size());
    }

    private Expansion expand(String text, int trustedSources) {
        StringBuilder out = new StringBuilder();
        Map<String, String> values = new HashMap<>();
        String unset = null;
        String origin = "the profile";
        Matcher reference = REFERENCE.matcher(text);
        while (reference.find()) {
            String name = nameIn(reference);
            if (name.isEmpty()) {
                reference.appendReplacement(out, "\\$");
                continue;
            }
            String value =
                    typed.getOrDefault(name, environment.getOrDefault(name, "")).strip();
            origin = typed.containsKey(name) ? "what you typed" : name + " in the environment";
            for (int i = 0; value.isEmpty() && i < trustedSources && (i == 0 || !SecretNames.isGeneric(name)); i++) {
                value = file(sources.get(i)).get(name).strip();
                origin = name + " in " + sources.get(i);
            }
            values.put(name, value);
            String lacking = value.isEmpty() ? name : null;
            if (value.isEmpty() && reference.group(3) != null) {
                Expansion fallback = expand(reference.group(3), trustedSources);
                values.putAll(fallback.values());
                value = fallback.text();
                origin = fallback.origin();
                lacking = fallback.unset();
            }
            unset = unset == null ? lacking : unset;
            reference.appendReplacement(out, Matcher.quoteReplacement(value));
        }
        return new Expansion(reference.appendTail(out).toString().strip(), unset, values, origin);
    }

    private synchronized DotEnv file(Path path) {
        return files.computeIfAbsent(
                path, key -> key.equals(sources.get(0)) ? DotEnv.ofOurs(key) : DotEnv.ofProject(key));
    }

    private static String nameIn(Matcher reference) {
        return requireNonNullElse(reference.group(1), requireNonNullElse(reference.group(2), ""));
    }
}
