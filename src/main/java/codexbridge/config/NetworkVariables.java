package codexbridge.config;

import codexbridge.files.DotEnv;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds the proxies and certificate authorities that the user has named: in the environment, else in our {@code .env}, else in Codex's. */
final class NetworkVariables {
    private static final Pattern NAME =
            Pattern.compile("(?i)(https?|all|no)_proxy|(?-i)CODEX_CA_CERTIFICATE|SSL_CERT_FILE");
    private static final String EXEMPT = "NO_PROXY";

    private NetworkVariables() {}

    /** The environment with those of the files. The hosts that any of them exempts add up. */
    static Map<String, String> addedTo(Map<String, String> environment, Path ours, Path codexs) {
        Map<String, String> all = new HashMap<>(environment);
        assignedIn(ours)
                .keySet()
                .forEach(name -> add(all, name, DotEnv.ofOurs(ours).get(name)));
        Map<String, String> known = new HashMap<>(all);
        DotEnv.assignmentsIn(codexs).stream()
                .filter(DotEnv.Assignment::isInForce)
                .forEach(line -> known.putIfAbsent(line.name(), line.value()));
        // Codex fills variables in.
        assignedIn(codexs)
                .forEach((name, value) -> add(
                        all,
                        name,
                        new Variables(known, Map.of(), List.of())
                                .expand(value.replaceAll("\\$(?!\\{)", "\\$\\$"))
                                .text()));
        return all;
    }

    private static Map<String, String> assignedIn(Path file) {
        Map<String, String> values = new HashMap<>();
        DotEnv.assignmentsIn(file).stream()
                .filter(line -> line.isInForce() && NAME.matcher(line.name()).matches())
                .forEach(line -> values.put(line.name(), line.value()));
        return values;
    }

    private static void add(Map<String, String> all, String name, String value) {
        String upper = name.toUpperCase(Locale.ROOT);
        String earlier = all.getOrDefault(upper, "").isBlank()
                ? all.getOrDefault(name.toLowerCase(Locale.ROOT), "")
                : all.getOrDefault(upper, "");
        if (earlier.isBlank() || upper.equals(EXEMPT)) {
            all.put(upper, earlier.isBlank() ? value : earlier + "," + value);
        }
    }
}
