package codexbridge.codex;

import codexbridge.base.LauncherScript;
import codexbridge.provider.Secrets;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The environment that Codex gets: the user's, less every variable that would reveal a secret of ours, since the
 * model's commands see all of it.
 *
 *
 * @param kept the variables that the user wants passed even so
 */
public record ChildEnvironment(Secrets secrets, List<String> kept) {

    /** The inherited map is edited in place, which keeps values that are not valid text intact. */
    public void applyTo(ProcessBuilder builder) {
        Map<String, String> environment = builder.environment();

        LauncherScript.undoIn(environment);
        environment.keySet().removeAll(hiddenIn(environment));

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

    /** The variables of this environment that Codex does not get. */
    public List<String> hiddenIn(Map<String, String> environment) {
        return environment.entrySet().stream()
                .filter(variable ->
                        !kept.contains(variable.getKey()) && secrets.areIn(variable.getKey(), variable.getValue()))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }

    /** Those, and any that a secret is read from: a login shell may export it again. */
    public Set<String> blankIn(Map<String, String> environment) {
        Set<String> names = new TreeSet<>(secrets.variables());
        names.addAll(hiddenIn(environment));
        names.removeAll(kept);
        return names;
    }
}
