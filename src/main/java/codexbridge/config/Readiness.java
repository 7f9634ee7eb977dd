package codexbridge.config;

import codexbridge.base.UserError;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.turn.Failure;
import java.util.List;
import java.util.stream.Stream;

/** Stops a command, with a {@link UserError}, at a provider that cannot be called. Finding out runs the user's key command. */
public final class Readiness {
    private Readiness() {}

    public static Profile require(Profile profile) {
        if (profile.problem() != null) {
            throw new UserError(profile.problem());
        }
        try {
            profile.credentials().source().unlock();
        } catch (Failure failure) {
            throw new UserError(2, "provider " + profile.name() + " cannot be used: " + failure.message(), failure);
        }
        return profile;
    }

    /** All active providers must be ready, and those for searches and pictures, and one provider of the chosen route. */
    public static Routing require(Routing providers, Profiles profiles) {
        Profile searcher = providers.searcher();
        if (searcher != null
                && searcher.problem() != null
                && !providers.active().contains(searcher.name())) {
            throw new UserError("web search: " + searcher.problem() + "\n" + SearchLoader.choices(profiles));
        }
        Model describer = providers.describer();
        if (describer != null
                && describer.profile().problem() != null
                && !providers.active().contains(describer.profile().name())) {
            throw new UserError(
                    "pictures cannot be described: " + describer.profile().problem() + "\n--vision off does without.");
        }
        Stream.concat(providers.activeProfiles().stream(), providers.helpers()).forEach(Readiness::require);
        for (Model spare : providers.spares()) {
            if (spare.profile().problem() != null
                    && !providers.active().contains(spare.profile().name())) {
                throw new UserError(
                        "there would be no fallback: " + spare.profile().problem() + "\n--fallback off does without.");
            }
            require(spare.profile());
        }
        List<Model> models = providers.resolve(providers.defaultName());
        if (!models.isEmpty()
                && models.stream().allMatch(model -> model.profile().problem() != null)) {
            require(models.get(0).profile());
        }
        return providers;
    }

    /** Refuses a search service. */
    public static Profile requireModels(Profile profile) {
        if (profile.search().only()) {
            throw new UserError(
                    profile.name() + " only searches, and has no models. Use it as --search=" + profile.name() + ".");
        }
        return profile;
    }
}
