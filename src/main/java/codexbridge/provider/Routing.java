package codexbridge.provider;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Globs;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The providers that one command may contact, and the rules that turn a requested name into their models.
 *
 * @param active the providers that the user named, the default first
 * @param profiles those and the targets of routes, by name
 * @param chosen the name that {@code --model} gave, or ""
 * @param otherKeys those of {@code serve} and of routes that do not apply, which are kept as secret as any provider's
 * @param searcher the profile that searches the web; null if search is off
 * @param describer the model that describes pictures for one that cannot see; null if that is off
 * @param fallback each {@code NAME} or {@code NAME/MODEL}: a route with no name, which follows every model
 */
public record Routing(
        List<String> active,
        Map<String, Profile> profiles,
        Map<String, List<String>> routes,
        String chosen,
        Secrets otherKeys,
        @Nullable Profile searcher,
        @Nullable Model describer,
        List<String> fallback) {
    public static Routing of(Profile only) {
        return new Routing(
                List.of(only.name()), Map.of(only.name(), only), Map.of(), "", Secrets.NONE, null, null, List.of());
    }

    /** With {@code model} as the model to use. A name with no other meaning becomes the default provider's own. */
    public Routing choosing(String model) {
        if (model.isEmpty()) {
            return this;
        }
        Routing result = new Routing(active, profiles, routes, model, otherKeys, searcher, describer, fallback);
        if (active.isEmpty() || routes.containsKey(model) || isOwn(model)) {
            return result;
        }
        if (isPrefixed(model)) {
            Profile named = profile(prefixOf(model));
            return result.with(named.withDefaultModel(modelOf(named, model).id()));
        }
        return result.with(profile(active.get(0)).withDefaultModel(model));
    }

    /** With {@code changed} in the place of the profile of its name. */
    public Routing with(Profile changed) {
        Map<String, Profile> copy = new LinkedHashMap<>(profiles);
        copy.put(changed.name(), changed);
        return new Routing(
                active,
                copy,
                routes,
                chosen,
                otherKeys,
                searcher != null && searcher.name().equals(changed.name()) ? changed : searcher,
                describer,
                fallback);
    }

    public Routing searchingWith(@Nullable Profile service) {
        return new Routing(active, profiles, routes, chosen, otherKeys, service, describer, fallback);
    }

    /** Throws a {@link UserError} if the model is known not to be able to describe pictures. */
    public Routing describingWith(Model model) {
        Profile profile = model.profile();
        String obstacle = profile.scripted()
                ? "is a script"
                : profile.forwardsLogin()
                        ? "needs Codex's own login"
                        : model.mayHaveVision() || model.id().isEmpty() ? "" : "cannot see";
        if (obstacle.isEmpty()) {
            return new Routing(active, profiles, routes, chosen, otherKeys, searcher, model, fallback);
        }
        String other = profile.modelsThatSee()
                .filter(seeing -> obstacle.equals("cannot see"))
                .findFirst()
                .map(Model::fullName)
                .orElse("NAME/MODEL");
        throw new UserError(model.fullName() + " " + obstacle
                + ", so it cannot describe pictures. Name one that can, as in --vision " + other
                + ", or pass --vision off.");
    }

    /** The profiles that are used for searches and pictures. */
    public Stream<Profile> helpers() {
        return Stream.concat(
                Stream.ofNullable(searcher), Stream.ofNullable(describer).map(Model::profile));
    }

    public List<Profile> activeProfiles() {
        return active.stream().map(this::profile).toList();
    }

    /** The name to use when a request gives none; "" if there is no such model. */
    public String defaultName() {
        if (!chosen.isEmpty() || active.isEmpty()) {
            return chosen;
        }
        return profile(active.get(0)).defaultModel();
    }

    /** The models that serve {@code name}, in failover order; empty if nothing does. */
    public List<Model> resolve(String name) {
        if (routes.containsKey(name)) {
            return route(name);
        }
        if (!isOwn(name)) {
            if (isPrefixed(name)) {
                return List.of(modelOf(profile(prefixOf(name)), name));
            }
            for (String route : routes.keySet()) {
                if (Globs.isOne(route) && Globs.matches(route, name)) {
                    return route(route);
                }
            }
        }
        return active.isEmpty() || name.isEmpty()
                ? List.of()
                : List.of(profile(active.get(0)).model(name));
    }

    /** As {@link #resolve}, and then the fallback. */
    public List<Model> withFallback(String name) {
        List<Model> own = resolve(name);
        return own.isEmpty() || fallback.isEmpty()
                ? own
                : Lists.concat(
                        own,
                        spares().stream()
                                .filter(spare -> own.stream()
                                        .noneMatch(model -> model.fullName().equals(spare.fullName())))
                                .toList());
    }

    /** The models of the fallback. */
    public List<Model> spares() {
        return fallback.stream()
                .map(target -> modelOf(profile(prefixOf(target)), target))
                .toList();
    }

    /** With one more model in the fallback: {@code target} is the profile's name, or {@code NAME/MODEL}. */
    public Routing fallingBackTo(Profile profile, String target) {
        return new Routing(
                active,
                with(profile).profiles,
                routes,
                chosen,
                otherKeys,
                searcher,
                describer,
                Lists.union(fallback, List.of(target)));
    }

    /** Whether nothing that the user wrote or chose leads to this name, so that it would only fall to the default provider. */
    public boolean isUnforeseen(String name) {
        return !name.equals(chosen)
                && !isOwn(name)
                && !isPrefixed(name)
                && routes.keySet().stream().noneMatch(route -> Globs.matches(route, name));
    }

    /** Every name on offer: the models of the active providers as {@code NAME/model}, then the exact routes. */
    public List<String> fullNames() {
        return names(profile -> profile.name() + "/");
    }

    /** The same names for a picker: the default provider's models go without a prefix, and the chosen one is there. Tab asks, so it reads no model's settings. */
    public List<String> shortNames() {
        Stream<String> names =
                names(profile -> profile.name().equals(active.get(0)) ? "" : profile.name() + "/").stream();
        return Stream.concat(Stream.of(defaultName()), names)
                .filter(name ->
                        !name.isEmpty() && (!active.isEmpty() || !resolve(name).isEmpty()))
                .distinct()
                .toList();
    }

    /** Every profile that may be contacted. */
    public Stream<Profile> all() {
        return Stream.concat(profiles.values().stream(), helpers());
    }

    public Secrets secrets() {
        return all().map(profile -> profile.credentials().secrets()).reduce(otherKeys, Secrets::and);
    }

    /** The providers that serve a name. */
    public List<String> providersOf(String name) {
        return resolve(name).stream()
                .map(model -> model.profile().name())
                .distinct()
                .toList();
    }

    /** With no other providers of models than these, and so only the routes that stay among them. The others' keys stay secret. */
    public Routing limitedTo(Collection<String> names) {
        Map<String, Profile> kept = new LinkedHashMap<>(profiles);
        kept.keySet().retainAll(names);
        Map<String, List<String>> within = new LinkedHashMap<>(routes);
        within.values()
                .removeIf(targets -> !targets.stream().map(Routing::prefixOf).allMatch(names::contains));
        return new Routing(
                active.stream().filter(names::contains).toList(),
                kept,
                within,
                chosen,
                secrets(),
                searcher,
                describer,
                fallback.stream()
                        .filter(target -> names.contains(prefixOf(target)))
                        .toList());
    }

    public Routing withoutDescriber() {
        return new Routing(active, profiles, routes, chosen, otherKeys, searcher, null, fallback);
    }

    private List<String> names(Function<Profile, String> prefix) {
        Set<String> names = new LinkedHashSet<>();
        for (Profile profile : activeProfiles()) {
            profile.modelIds().forEach(id -> names.add(prefix.apply(profile) + id));
        }
        routes.keySet().stream().filter(route -> !Globs.isOne(route)).forEach(names::add);
        return List.copyOf(names);
    }

    private List<Model> route(String route) {
        return requireNonNull(routes.get(route)).stream()
                .map(target -> modelOf(profile(prefixOf(target)), target))
                .toList();
    }

    private boolean isOwn(String name) {
        return !active.isEmpty() && profile(active.get(0)).declares(name);
    }

    private boolean isPrefixed(String name) {
        return name.contains("/") && active.contains(prefixOf(name));
    }

    private Profile profile(String name) {
        return requireNonNull(profiles.get(name));
    }

    public static String prefixOf(String name) {
        return name.split("/", 2)[0];
    }

    /** The model that {@code provider/model} names; a bare provider name means its default. */
    public static Model modelOf(Profile profile, String name) {
        int slash = name.indexOf('/');
        return profile.model(slash < 0 ? profile.defaultModel() : name.substring(slash + 1));
    }
}
