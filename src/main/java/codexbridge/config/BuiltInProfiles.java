package codexbridge.config;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The profiles that ship in the jar, and the shared descriptions of models that any profile can ask for. */
public final class BuiltInProfiles {
    /** Those that have no models. */
    public static final List<String> SEARCH_SERVICES = List.of("tavily", "exa", "brave", "searxng");

    /** Where the build leaves the result of {@link #readKeyVariables}, since reading every profile would delay a launch. */
    public static final String KEY_VARIABLES = "key-variables.txt";

    private static final String LABEL = "built-in profile ";
    private static final List<String> NAMES = linesOf("profiles/index.txt");
    private static final List<String> FAMILIES = List.of("claude", "kimi", "templates", "thinking");

    private BuiltInProfiles() {}

    /** Those that have models. */
    public static List<String> names() {
        return NAMES;
    }

    static boolean has(String name) {
        return NAMES.contains(name) || SEARCH_SERVICES.contains(name);
    }

    static @Nullable TomlFile file(String name) {
        return has(name) ? bundled("profiles/", name) : null;
    }

    static boolean isOne(TomlFile file) {
        return file.name().startsWith(LABEL);
    }

    /** The file after the shared descriptions of models that it asks for. */
    static List<TomlFile> withFamilies(TomlFile file) {
        List<TomlFile> files = new ArrayList<>();
        for (String family : Json.strings(file.tree().path("families"))) {
            if (!FAMILIES.contains(family)) {
                throw file.error(List.of("families"), Spelling.mustBeOneOf("a family", family, FAMILIES));
            }
            files.add(bundled("families/", family));
        }
        files.add(file);
        return files;
    }

    /** The variables that they take their keys from. */
    static List<String> keyVariables() {
        return linesOf(KEY_VARIABLES);
    }

    public static List<String> readKeyVariables() {
        return Lists.concat(NAMES, SEARCH_SERVICES).stream()
                .map(name ->
                        Variables.firstIn(Json.string(bundled("profiles/", name).tree(), "api_key")))
                .filter(variable -> !variable.isEmpty())
                .toList();
    }

    private static TomlFile bundled(String folder, String name) {
        return TomlFile.bundled(LABEL + name, BuiltInProfiles.class, folder + name + ".toml");
    }

    private static List<String> linesOf(String resource) {
        return requireNonNull(TextFile.resource(BuiltInProfiles.class, resource))
                .lines()
                .toList();
    }
}
