package codexbridge.config;

import codexbridge.files.DotEnv;
import codexbridge.files.TextFile;
import codexbridge.provider.Profile;
import codexbridge.provider.SecretNames;
import codexbridge.provider.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Finds every key that we can know of, whichever provider it is for, with the name that stands in for it. */
public final class KnownKeys {
    /** It is looked for in the text, since the keys in a file that is no longer JSON are as secret. */
    private static final Pattern LOGIN_FIELD =
            Pattern.compile("(?i)\"(\\w{0,40}(?:key|token))\"\\s*+:\\s*+\"([^\"]++)");

    private final Map<String, String> names = new HashMap<>();

    private KnownKeys() {}

    /** By their values. {@code codexHome} has Codex's own login. A name depends only on where the key stands, so it is the same in every launch. */
    public static Map<String, String> in(Home home, Path codexHome) {
        List<Profile> own = new ArrayList<>();
        home.profiles().own().forEach(name -> home.profiles().has(name, own::add));
        Set<String> variables = new HashSet<>(BuiltInProfiles.keyVariables());
        own.forEach(profile -> variables.addAll(profile.credentials().secrets().variables()));
        KnownKeys keys = new KnownKeys();
        new TreeMap<>(home.environment()).forEach((name, value) -> keys.add(variables.contains(name), name, value));
        for (Path file : List.of(home.keyFile(), codexHome.resolve(".env"))) {
            DotEnv.assignmentsIn(file)
                    .forEach(line -> keys.add(
                            variables.contains(line.name()) || SecretFinder.isSecret(line.name(), line.value()),
                            line.name(),
                            line.value()));
        }
        DotEnv.assignmentsIn(home.projectKeyFile())
                .forEach(line -> keys.add(
                        variables.contains(line.name()) && !SecretNames.isGeneric(line.name()),
                        line.name(),
                        line.value()));
        own.forEach(profile -> profile.credentials()
                .secrets()
                .keys()
                .forEach(key -> keys.add(true, "the key of " + profile.name(), key)));
        LOGIN_FIELD
                .matcher(TextFile.readLeniently(codexHome.resolve("auth.json")))
                .results()
                .forEach(field -> keys.add(true, "Codex's " + field.group(1), field.group(2)));
        return keys.names;
    }

    /** A path, such as that of a file of credentials, only says where a key is. */
    private void add(boolean holdsKey, String name, String value) {
        if (holdsKey && Secrets.isKey(value.strip()) && !value.matches("(~|\\.{0,2}|[A-Z]:)[/\\\\].*[./\\\\].*")) {
            names.putIfAbsent(value.strip(), name);
        }
    }
}
