package codexbridge.config;

import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Loads the profiles that a command names, and those of the routes. */
public final class RoutingLoader {
    private RoutingLoader() {}

    /** {@code overrides} are profile keys from the flags, and apply to the default provider; {@code stream} to all. */
    public static Routing load(Home home, List<String> named, String model, ObjectNode overrides) {
        Settings settings = home.settings();
        Profiles library = home.profiles();
        JsonNode shared = overrides.deepCopy().retain("stream");
        Map<String, Profile> profiles = new LinkedHashMap<>();
        if (named.isEmpty() && !settings.defaultProvider().isEmpty()) {
            String name = known(settings.defaultProvider(), library, settings, List.of("default_provider"));
            profiles.put(name, library.load(name, overrides));
        }
        for (String name : named) {
            JsonNode flags = profiles.isEmpty() ? overrides : shared;
            profiles.computeIfAbsent(name, key -> library.load(key, flags));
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
        return new Routing(active, profiles, routes, "", settings.secrets()).choosing(model);
    }

    private static String known(String name, Profiles library, Settings settings, List<String> place) {
        if (!library.names().contains(name)) {
            throw settings.error(place, "unknown provider \"" + name + "\"." + Spelling.suggest(name, library.names()));
        }
        return name;
    }
}
