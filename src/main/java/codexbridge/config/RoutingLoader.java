package codexbridge.config;

import codexbridge.base.Spelling;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Loads the profiles that a command names, and those of the routes. */
public final class RoutingLoader {
    private RoutingLoader() {}

    /** {@code overrides} are profile keys from the flags, and apply to the default provider; {@code stream} to all. */
    public static Routing load(Home home, List<String> named, String model, ObjectNode overrides) {
        Settings settings = home.settings();
        Profiles library = home.profiles();
        JsonNode shared = overrides.deepCopy().retain("stream");
        Map<String, Profile> profiles = new LinkedHashMap<>();
        List<String> names = named.isEmpty()
                ? defaultNames(home)
                : named.stream().map(library::require).toList();
        for (String name : names) {
            JsonNode flags = profiles.isEmpty() ? overrides : shared;
            profiles.computeIfAbsent(name, key -> {
                Profile profile = Readiness.requireModels(library.load(key, flags));
                String usual = home.defaultsOf(key).model();
                return usual.isEmpty() ? profile : profile.withDefaultModel(usual);
            });
        }
        List<String> active = List.copyOf(profiles.keySet());
        Map<String, List<String>> routes = settings.routes();
        routes.forEach((route, targets) -> {
            for (String target : targets) {
                List<String> place = List.of("routes", route);
                Profile profile = profiles.computeIfAbsent(
                        Routing.prefixOf(target), name -> library.load(known(name, library, settings, place), shared));
                if (Routing.modelOf(profile, target).id().isEmpty()) {
                    throw settings.error(place, "the route names no model. Write \"" + profile.name() + "/MODEL\".");
                }
            }
        });
        return new Routing(active, profiles, routes, "", settings.secrets(), null, null, List.of()).choosing(model);
    }

    /** The providers of a command that names none. The search services of a folder are only allowed there. */
    private static List<String> defaultNames(Home home) {
        Settings.Defaults defaults = home.defaults();
        Optional<List<String>> ofFolder = home.tie().map(tie -> List.of(FolderTie.TABLE, tie.written(), "providers"));
        Profiles library = home.profiles();
        List<String> names = new ArrayList<>();
        if (!defaults.provider().isEmpty()) {
            names.add(
                    meant(defaults.provider(), library, home.settings(), ofFolder.orElse(List.of("default_provider"))));
            defaults.more().stream()
                    .filter(word -> ofFolder.isEmpty()
                            || !library.has(word, profile -> profile.search().only()))
                    .forEach(word -> names.add(
                            meant(word, library, home.settings(), ofFolder.orElse(List.of("more_providers")))));
        }
        return names;
    }

    private static String meant(String word, Profiles library, Settings settings, List<String> place) {
        return library.named(word).orElseGet(() -> known(word, library, settings, place));
    }

    private static String known(String name, Profiles library, Settings settings, List<String> place) {
        if (!library.names().contains(name)) {
            throw settings.error(place, "unknown provider \"" + name + "\"." + Spelling.suggest(name, library.names()));
        }
        return name;
    }
}
