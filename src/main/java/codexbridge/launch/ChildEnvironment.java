package codexbridge.launch;

import codexbridge.provider.Profile;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The environment that Codex gets: the user's, less every variable that would reveal a provider's secret, since the
 * model's commands see all of it.
 *
 * @param overrides set on top of this process's environment
 * @param kept the variables that the user wants passed even so
 */
public record ChildEnvironment(Map<String, String> overrides, Collection<Profile> profiles, List<String> kept) {
    /** Where the launcher script keeps the user's LC_ALL, which it replaces for the JVM: "=VALUE", or "" if there was none. */
    private static final String SAVED_LOCALE = "CODEX_BRIDGE_LC_ALL";

    /** The inherited map is edited in place, which keeps values that are not valid text intact. */
    void applyTo(ProcessBuilder builder) {
        Map<String, String> environment = builder.environment();
        environment.putAll(overrides);
        environment
                .entrySet()
                .removeIf(variable ->
                        !kept.contains(variable.getKey()) && isSecret(variable.getKey(), variable.getValue()));
        String locale = environment.remove(SAVED_LOCALE);
        if (locale != null) {
            environment.compute("LC_ALL", (name, ours) -> locale.isEmpty() ? null : locale.substring(1));
        }
        // Otherwise HTTP_PROXY would capture Codex's requests to the adapter, token and all.
        Set<String> direct = new LinkedHashSet<>();
        for (String list : List.of(
                environment.getOrDefault("NO_PROXY", ""),
                environment.getOrDefault("no_proxy", ""),
                "127.0.0.1,localhost")) {
            Arrays.stream(list.split(","))
                    .map(String::strip)
                    .filter(host -> !host.isEmpty())
                    .forEach(direct::add);
        }
        // Many programs honour * only when it stands alone, so it is carried out here.
        if (direct.contains("*")) {
            environment.keySet().removeIf(name -> name.matches("(?i)(https?|all)_proxy"));
        }
        String list = String.join(",", direct);
        environment.put("NO_PROXY", list);
        environment.put("no_proxy", list);
    }

    private boolean isSecret(String name, String value) {
        return profiles.stream()
                .anyMatch(profile -> name.equals(profile.credentials().keyVariable())
                        || profile.credentials().isRevealedBy(value));
    }
}
