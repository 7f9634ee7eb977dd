package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.UserError;
import codexbridge.files.DotEnv;
import codexbridge.files.TextFile;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.provider.SecretNames;
import codexbridge.provider.Secrets;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds every key that we can know of, whichever provider it is for, with the name that stands in for it. */
public final class KnownKeys {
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
        JsonNode login = loginIn(codexHome.resolve("auth.json"));
        Stream.concat(login.propertyStream(), login.path("tokens").propertyStream())
                .forEach(field -> keys.add(
                        field.getKey().matches("(?i).*(key|token)"),
                        "Codex's " + field.getKey(),
                        field.getValue().asText()));
        return keys.names;
    }

    private static JsonNode loginIn(Path file) {
        try {
            return Json.parse(requireNonNullElse(TextFile.readIfSmall(file), ""));
        } catch (UserError unreadable) {
            return Json.missing();
        }
    }

    /** A path, such as that of a file of credentials, only says where a key is. */
    private void add(boolean holdsKey, String name, String value) {
        if (holdsKey && Secrets.isKey(value.strip()) && !value.matches("(~|\\.{0,2}|[A-Z]:)[/\\\\].*[./\\\\].*")) {
            names.putIfAbsent(value.strip(), name);
        }
    }
}
