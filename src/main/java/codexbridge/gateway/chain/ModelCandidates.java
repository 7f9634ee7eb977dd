package codexbridge.gateway.chain;

import codexbridge.base.Caches;
import codexbridge.gateway.log.TurnRecord;
import codexbridge.provider.Model;
import codexbridge.provider.ModelFacts;
import codexbridge.provider.ModelNames;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.util.List;

/** Finds the models that may serve a request, with all that has been found out about them. */
public final class ModelCandidates {

    private static final int MOST_ABSENT = 256;

    private final ModelFacts facts;
    private final String standIn;
    private final boolean replacesAnyName;
    /** The names that the provider has said it does not have. */
    private final Cache<String, Boolean> absent = Caches.ofEntries(MOST_ABSENT);

    /** One request's models, in failover order. */
    public final class Route {
        private final String name;
        private final Routing providers;
        private final TurnRecord record;
        private final Cancellation turn;
        private List<Model> models;
        private final ModelFacts known;
        private boolean mayReplace;
        private int taken;

        private Route(String name, Routing providers, TurnRecord record, Cancellation turn) {
            this.providers = providers;
            this.name = name;
            this.record = record;
            this.turn = turn;
            this.known = facts;
            this.mayReplace =
                    !standIn.isEmpty() && (replacesAnyName || ModelNames.isGpt(name)) && providers.isUnforeseen(name);
            this.models = mayReplace ? providers.withFallback(name) : resolve(providers, name);
            if (mayReplace
                    && (models.isEmpty()
                            || absent.getIfPresent(name) != null
                            || !mayExist(facts.addTo(models.get(0), turn)))) {
                replace();
            }
        }

        private Route(Model only, Routing providers, TurnRecord record, Cancellation turn) {
            this.providers = providers;
            this.name = only.fullName();
            this.record = record;
            this.turn = turn;
            this.models = List.of(only);
            this.known = ModelFacts.NONE;
        }

        /** Whether the route has, or had, more than one model. */
        boolean hasSpares() {
            return models.size() > 1 || mayReplace;
        }

        boolean hasNext() {
            return taken < models.size();
        }

        /** The model that is asked first. */
        public Model first() {
            return models.get(0);
        }

        /** That model, with the others after it once more. */
        Model restart() {
            taken = 0;
            return next();
        }

        Model next() {
            return known.addTo(models.get(taken++), turn);
        }

        /** Whether there is a {@link #next} that this failure is a reason to try. */
        boolean goesOnAfter(Failure failure, Profile profile) {
            if (mayReplace && failure.kind() == Failure.Kind.UNKNOWN_MODEL) {
                absent.put(name, true);
                replace();
                return true;
            }
            boolean goesOn = hasNext() && failure.allowsFailover();
            if (goesOn) {
                record.note("failover:" + profile.name() + ":" + failure.status());
            }
            return goesOn;
        }

        private void replace() {
            mayReplace = false;
            models = resolve(providers, standIn);
            taken = 0;
            record.mended(ModelNames.isGpt(name) ? "gpt-name-replaced" : "model-name-replaced");
        }
    }

    /** {@code standIn}, unless it is "", serves the GPT names that the provider lacks, and with {@code replacesAnyName} all such names. */
    public ModelCandidates(ModelFacts facts, String standIn, boolean replacesAnyName) {
        this.facts = facts;
        this.standIn = standIn;
        this.replacesAnyName = replacesAnyName;
    }

    /** Throws a {@link Failure} if nothing serves this name. */
    public Route of(String name, Routing providers, TurnRecord record, Cancellation turn) {
        return new Route(name, providers, record, turn);
    }

    /** This model as it is, and no other. */
    public Route only(Model model, Routing providers, TurnRecord record, Cancellation turn) {
        return new Route(model, providers, record, turn);
    }

    /** Without a list, a GPT name is worth asking only of a provider that is known for GPT models, or that speaks OpenAI's own API. */
    private static boolean mayExist(Model model) {
        Profile profile = model.profile();
        return profile.listing().isEmpty()
                ? !ModelNames.isGpt(model.id())
                        || profile.protocol().isRelayed()
                        || profile.modelIds().stream().anyMatch(ModelNames::isClosedGpt)
                : model.listed().isPresent();
    }

    private static List<Model> resolve(Routing providers, String name) {
        List<Model> models = providers.withFallback(name);
        if (models.isEmpty()) {
            String cause = name.isEmpty()
                    ? "the request names no model, and there is no default one."
                    : "no provider or route serves the model \"" + name + "\".";
            throw new Failure(
                    Failure.Kind.BAD_REQUEST,
                    name.isEmpty() ? 400 : 404,
                    "model_not_found",
                    cause + " GET /v1/models lists the names that can be used.",
                    null);
        }
        return models;
    }
}
