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
        Settings.Defaults defaults = settings.defaults();
        List<String> names = new ArrayList<>();
        named.forEach(word -> names.add(library.require(word)));
        if (named.isEmpty() && !defaults.provider().isEmpty()) {
            names.add(meant(defaults.provider(), library, settings, List.of("default_provider")));
            defaults.more().forEach(word -> names.add(meant(word, library, settings, List.of("more_providers"))));
        }
        for (String name : names) {
            JsonNode flags = profiles.isEmpty() ? overrides : shared;
            profiles.computeIfAbsent(name, key -> {
                Profile profile = Readiness.requireModels(library.load(key, flags));
                return !defaults.model().isEmpty() && isDefault(home, key)
                        ? profile.withDefaultModel(defaults.model())
                        : profile;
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
        return new Routing(active, profiles, routes, "", settings.secrets(), null, null).choosing(model);
    }

    /** Whether config.toml makes this the default provider. */
    public static boolean isDefault(Home home, String name) {
        String written = home.settings().defaults().provider();
        return !written.isEmpty()
                && (written.equals(name) || home.profiles().named(written).equals(Optional.of(name)));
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
