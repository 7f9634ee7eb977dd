package codexbridge.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.files.TextFile;
import codexbridge.files.TomlFile;
import codexbridge.files.TomlText;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.SecretNames;
import codexbridge.provider.Secrets;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds profiles by name: the user's files first, then the built-in ones. Only what is asked for is parsed. */
public final class Profiles {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,63}");

    private static final Map<String, String> ALIASES =
            Map.of("claude", "anthropic", "google", "gemini", "grok", "xai", "moonshot", "kimi", "zai", "glm");

    private final Path folder;
    private final Variables variables;

    private final Consumer<String> warnings;

    Profiles(Path folder, Variables variables, Consumer<String> warnings) {
        this.warnings = warnings;
        this.folder = folder;
        this.variables = variables;
    }

    /** The user's profiles, then the built-in ones. */
    public List<String> names() {
        return Lists.union(own(), BuiltInProfiles.names());
    }

    /** The user's profiles, in alphabetical order. */
    public List<String> own() {
        return Arrays.stream(requireNonNullElse(folder.toFile().list(), new String[0]))
                .filter(file -> file.endsWith(".toml"))
                .map(file -> file.substring(0, file.length() - ".toml".length()))
                .filter(name -> NAME.matcher(name).matches())
                .sorted()
                .toList();
    }

    /** The provider that a typed word means: a name in any letter case, or an alias. */
    public Optional<String> named(String word) {
        List<String> names = names();
        return names.contains(word)
                ? Optional.of(word)
                : names.stream()
                        .filter(word::equalsIgnoreCase)
                        .findFirst()
                        .or(() -> Optional.ofNullable(ALIASES.get(word.toLowerCase(Locale.ROOT))));
    }

    /** As {@link #named}, but also takes a search service, and throws a {@link UserError} for any other word. */
    public String require(String word) {
        return named(word)
                .or(() -> BuiltInProfiles.SEARCH_SERVICES.stream()
                        .filter(word::equalsIgnoreCase)
                        .findFirst())
                .orElseThrow(() -> unknown(word, hintFor(word, namesAndAliases())));
    }

    /** All the words that name a provider. */
    public List<String> namesAndAliases() {
        return Lists.union(names(), new TreeSet<>(ALIASES.keySet()));
    }

    /** What a word that is none of the {@code valid} ones may have meant, as a sentence; "" if nothing comes to mind. */
    public String hintFor(String word, Collection<String> valid) {
        List<String> owners = ownersOf(word).limit(3).toList();
        if (!owners.isEmpty()) {
            return " It is a model: write "
                    + owners.stream().map(name -> name + "/" + word).collect(joining(" or ")) + ".";
        }
        String nearMiss = Spelling.suggest(Routing.prefixOf(word), valid);
        return nearMiss.isEmpty() && word.matches(".*\\d.*") ? " If it is a model, write PROVIDER/MODEL." : nearMiss;
    }

    /** The providers that declare a model. */
    public Stream<String> ownersOf(String id) {
        return names().stream().filter(name -> has(name, profile -> profile.declares(id)));
    }

    /** Whether the profile can be read, and is as wanted. */
    public boolean has(String name, Predicate<Profile> wanted) {
        try {
            return wanted.test(load(name));
        } catch (UserError broken) {
            return false;
        }
    }

    /** Every profile, but for those whose mistake goes to {@code problems}. */
    public List<Profile> readable(Consumer<String> problems) {
        List<Profile> readable = new ArrayList<>();
        for (String name : Lists.union(names(), BuiltInProfiles.SEARCH_SERVICES)) {
            try {
                readable.add(load(name));
            } catch (UserError broken) {
                problems.accept(String.valueOf(broken.getMessage()));
            }
        }
        return readable;
    }

    /** The first variable that this key of the profile needs and that is not set. */
    public Optional<String> unsetVariable(String name, String key) {
        return Optional.ofNullable(
                variables.expand(Json.string(settingsOf(name), key)).unset());
    }

    private ObjectNode settingsOf(String name) {
        return merged(
                lineage(find(name), List.of(name)).stream().map(TomlFile::tree).toList());
    }

    private UserError unknown(String word, String hint) {
        return new UserError("unknown provider "
                + (SecretFinder.looksLikeKey(word)
                        ? "(the name looks like a key, and is not shown)."
                        : "\"" + word + "\".")
                + hint + " `codex-bridge profile list` shows them all.");
    }

    /** Where the user's profile of this name is, or would be. */
    public Path file(String name) {
        if (!NAME.matcher(name).matches()) {
            throw new UserError("\"" + name
                    + "\" cannot name a provider. Use letters, digits, - _ and ., and begin with a letter or digit.");
        }
        return folder.resolve(name + ".toml");
    }

    public Profile load(String name) {
        return load(name, Json.object());
    }

    /** The profile with {@code overrides}, which are profile keys, laid over it. */
    public Profile load(String name, JsonNode overrides) {
        return resolve(name, find(name), overrides);
    }

    private TomlFile find(String name) {
        TomlFile file = ownOrBuiltInFile(name);
        if (file == null) {
            throw unknown(name, Spelling.suggest(name, namesAndAliases()));
        }
        return file;
    }

    /** The profile that {@code text} would be if it were saved under {@code name}. */
    public Profile preview(String name, String text) {
        return resolve(name, new TomlFile(file(name).toString(), text), Json.object());
    }

    /** A profile that is only these settings, and sees no variables. */
    public static Profile staged(String name, ObjectNode settings) {
        return ProfileKeys.read(name, settings, new ProfileSources(Json.missing(), settings), Variables.NONE);
    }

    /** What the user's profile of this name extends; "" if nothing, or if it cannot be read. */
    public String parentOf(String name) {
        try {
            return Json.string(new TomlFile(name, requireNonNullElse(TextFile.read(file(name)), "")).tree(), "extends");
        } catch (UserError broken) {
            return "";
        }
    }

    private Profile resolve(String name, TomlFile file, JsonNode overrides) {
        List<TomlFile> files = lineage(file, List.of(name));
        Map<Boolean, List<JsonNode>> builtIn = files.stream()
                .collect(Collectors.partitioningBy(
                        BuiltInProfiles::isOne, Collectors.mapping(TomlFile::tree, Collectors.toList())));
        return ProfileKeys.read(
                name,
                merged(Stream.concat(files.stream().map(TomlFile::tree), Stream.of(overrides))
                        .toList()),
                new ProfileSources(
                        merged(requireNonNull(builtIn.get(true))), merged(requireNonNull(builtIn.get(false)))),
                variables);
    }

    private static ObjectNode merged(List<? extends JsonNode> layers) {
        ObjectNode tree = Json.object();
        for (JsonNode layer : layers) {
            // Of the two ways to a key, the one that was named last holds.
            Json.merge(layer.has("api_key") ? tree.without("api_key_command") : tree, layer);
        }
        return tree.without(List.of("extends", "families"));
    }

    /** The file's ancestors and then the file, with the user's checked; {@code chain} names the profiles that led here, its own last. */
    private List<TomlFile> lineage(TomlFile file, List<String> chain) {
        JsonNode extended =
                BuiltInProfiles.isOne(file) ? file.tree().path("extends") : ProfileKeys.check(file, warnings);
        if (extended.isMissingNode()) {
            return BuiltInProfiles.withFamilies(file);
        }
        String parent = extended.asText();
        List<String> longer = Lists.append(chain, parent);
        // A profile that extends its own name builds on the built-in profile that it hides, as other built-in ones do.
        boolean hidden = (BuiltInProfiles.isOne(file) || parent.equals(chain.get(chain.size() - 1)))
                && BuiltInProfiles.has(parent);
        if (chain.contains(parent) && !hidden) {
            throw file.error(
                    List.of("extends"),
                    "extends goes in a cycle: " + String.join(" -> ", longer) + ". Remove one of the links.");
        }
        TomlFile parentFile =
                hidden || !NAME.matcher(parent).matches() ? BuiltInProfiles.file(parent) : ownOrBuiltInFile(parent);
        if (parentFile == null) {
            throw file.error(
                    List.of("extends"),
                    "there is no profile \"" + parent + "\" to extend." + Spelling.suggest(parent, names()));
        }
        return Lists.concat(lineage(parentFile, longer), BuiltInProfiles.withFamilies(file));
    }

    private @Nullable TomlFile ownOrBuiltInFile(String name) {
        String own = TextFile.read(file(name));
        return own == null
                ? BuiltInProfiles.file(name)
                : new TomlFile(file(name).toString(), own);
    }

    /** Of a built-in profile that extends none. */
    static JsonNode builtInSettings(String name) {
        return merged(BuiltInProfiles.withFamilies(requireNonNull(BuiltInProfiles.file(name))).stream()
                .map(TomlFile::tree)
                .toList());
    }

    /** The profile as TOML, with every secret that is written out in it masked. */
    public String show(Profile profile) {
        ObjectNode shown = settingsOf(profile.name());
        if (shown.has("api_key") && !Json.string(shown, "api_key").matches("\\$\\{?\\w+}?")) {
            shown.put("api_key", Secrets.MASK);
        }
        for (String table : List.of("headers", "query")) {
            for (Map.Entry<String, JsonNode> field : shown.path(table).properties()) {
                if (SecretNames.isSecret(field.getKey())
                        && Variables.firstIn(field.getValue().asText()).isEmpty()) {
                    field.setValue(TextNode.valueOf(Secrets.MASK));
                }
            }
        }
        return profile.credentials().secrets().mask(TomlText.of(shown));
    }
}
