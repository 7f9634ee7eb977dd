package codexbridge.discovery;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Caches;
import codexbridge.base.DaemonThreads;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.client.ProviderClient;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.upstream.Upstream;
import codexbridge.wire.Endpoint;
import com.google.common.cache.Cache;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds what providers say of their models to their profiles. Only a profile with no model at all depends on an answer. */
public final class Discovery {
    /** With the rest of the work, a slow list then costs a launch less than two seconds. */
    private static final Duration PATIENCE = Duration.ofMillis(1_700);

    private static final Duration FRESH = Duration.ofDays(1);
    /** For a list that lacks the model in use, which may have come out since. */
    private static final Duration FRESH_WITHOUT_THE_MODEL = Duration.ofHours(1);
    /** How long a running adapter goes by what it has found. */
    private static final Duration REMEMBERED = Duration.ofMinutes(5);

    private static final int MOST_REMEMBERED = 256;
    private static final int MOST_DETAILED = 50;

    private final ModelFinder finder;
    private final ListCache cache;
    private final BackgroundWork background;
    private final Cache<String, CompletableFuture<Model>> known = Caches.ofEntries(MOST_REMEMBERED, REMEMBERED);

    /** The latest request for each list, which those who need it meanwhile share. */
    private final Map<String, CompletableFuture<List<ListedModel>>> lists = new ConcurrentHashMap<>();

    private final Executor lookUps = DaemonThreads.pool("look-up", MOST_REMEMBERED);

    /** {@code cacheFolder} may be null; {@code progress} is told of any long wait. */
    public Discovery(Upstream upstream, @Nullable Path cacheFolder, Consumer<String> progress) {
        this.finder = new ModelFinder(new ProviderClient(upstream));
        this.cache = new ListCache(cacheFolder);
        this.background = new BackgroundWork(progress);
    }

    /** The provider's list as it is now; throws a {@link Failure}, with keys masked, if it gives none. */
    public List<ListedModel> list(Profile profile) {
        return background.whileLoading(profile.name() + " to list its models", () -> fetch(profile));
    }

    /** Each profile with its list, from the cache or from all their providers at once. A missing or slow list is an empty one. */
    public List<Profile> withLists(List<Profile> profiles) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        List<Supplier<List<ListedModel>>> asked =
                profiles.stream().map(profile -> ask(profile, deadline)).toList();
        return IntStream.range(0, profiles.size())
                .mapToObj(i -> profiles.get(i).withListing(asked.get(i).get()))
                .toList();
    }

    /**
     * The profile with a default model: its own, else a local server's most fitting or another's only one. From a long list
     * of paid models, the choice is the user's.
     */
    public Profile withModel(Profile profile) {
        if (!profile.modelIds().isEmpty()) {
            return profile;
        }
        if (!Endpoint.deploymentOf(profile).isEmpty()) {
            return profile.withDefaultModel(Endpoint.deploymentOf(profile));
        }
        String variable = profile.models().variable();
        String remedy = "\nPass --model, or set " + (variable.isEmpty() ? "model in the profile." : variable + ".");
        List<ListedModel> listing;
        try {
            listing = profile.listing().isEmpty() ? list(profile) : profile.listing();
        } catch (Failure failure) {
            if (profile.isLocalServer() && failure.kind() == Failure.Kind.UNREACHABLE) {
                throw new UserError(profile.name() + " does not answer: " + failure.message());
            }
            throw new UserError("provider " + profile.name() + " has no model set, and its list cannot be read: "
                    + failure.message() + remedy);
        }
        List<ListedModel> models = profile.withListing(listing).ownListing().stream()
                .filter(model -> !model.id().toLowerCase(Locale.ROOT).contains("embed"))
                .sorted(Comparator.comparing((ListedModel model) -> !model.usable())
                        .thenComparing(model -> !model.loaded()))
                .toList();
        if (models.isEmpty() || (models.size() > 1 && !profile.isLocalServer())) {
            throw new UserError("provider " + profile.name() + " has no model set, and lists "
                    + (!models.isEmpty()
                            ? models.size() + "; `codex-bridge models` shows them."
                            : listing.stream().anyMatch(ListedModel::remote)
                                    ? "none but those that it runs in a cloud, which are used only if you name them."
                                    : "none.")
                    + remedy);
        }
        return profile.withListing(listing).withDefaultModel(models.get(0).id());
    }

    /** With what the describer's provider says of it. Throws a {@link UserError} if it cannot see, or if no model was named and none is known to see. */
    public Routing withDescriber(Routing providers) {
        Model named = providers.describer();
        if (named == null) {
            return providers;
        }
        Profile profile = withLists(List.of(named.profile())).get(0);
        if (!named.id().isEmpty()) {
            return providers.describingWith(profile.model(named.id()));
        }
        Stream<Model> only = profile.ownListing().stream()
                .filter(model -> profile.listing().size() == 1)
                .map(model -> profile.model(model.id()));
        return providers.describingWith(
                Stream.concat(only, profile.modelsThatSee().filter(model -> profile.isLocalServer()))
                        .findFirst()
                        .orElseThrow(() -> new UserError("it is not known which model of " + profile.name()
                                + " is to describe pictures. Write --vision " + profile.name()
                                + "/MODEL; `codex-bridge models " + profile.name() + "` shows which can see.")));
    }

    /** The profile with what a server says of this model as it runs now. A local one may load it for that. */
    public Profile withRunning(Profile profile, String id) {
        Profile.Lookup lookup = profile.models().lookup();
        if (lookup == null
                || lookup.requests().isEmpty()
                || profile.problem() != null
                || (!lookup.local() && profile.model(id).hasKnownWindow())) {
            return profile;
        }
        boolean windowIsSet = profile.withListing(List.of()).model(id).hasKnownWindow();
        ListedModel before = profile.model(id).listed().orElse(ListedModel.bare(id));
        ListedModel found = before;
        for (String request : lookup.requests()) {
            try {
                ListedModel said = windowIsSet && ModelFinder.mayLoad(request)
                        ? ListedModel.bare(id)
                        : background.whileLoading(
                                profile.name() + " to load " + id, () -> finder.lookUp(profile, id, request));
                found = found.and(said);
                if (said.facts().has(ListedModel.WINDOW)) {
                    break;
                }
            } catch (Failure ignored) {
                // The model can be used without the figure.
            }
        }
        List<ListedModel> others = profile.listing().stream()
                .filter(other -> !other.id().equals(before.id()))
                .toList();

        return !lookup.local() && !found.facts().has(ListedModel.WINDOW)
                ? profile
                : profile.withListing(Lists.concat(List.of(found), others));
    }

    /** The model with all that its provider says of it, for a request. It is asked only now and then. */
    public Model informed(Model model, Cancellation turn) {
        CompletableFuture<Model> last = known.getIfPresent(model.fullName());
        if (last != null && last.isCompletedExceptionally()) {
            known.asMap().remove(model.fullName(), last);
        }
        Supplier<Model> lookUp =
                () -> withRunning(withLists(List.of(model.profile())).get(0), model.id())
                        .model(model.id());
        try {
            return turn.await(
                    Caches.get(known, model.fullName(), () -> CompletableFuture.supplyAsync(lookUp, lookUps)));
        } catch (RejectedExecutionException full) {
            throw Failure.busy(MOST_REMEMBERED + " models are being looked up already");
        }
    }

    /** Sets about getting the list, and returns the way to wait for it. */
    private Supplier<List<ListedModel>> ask(Profile profile, long deadline) {
        if (profile.problem() != null
                || profile.scripted()
                || profile.forwardsLogin()
                || profile.models().lists().isEmpty()) {
            return List::of;
        }
        ListCache.Saved saved = profile.isLocalServer() ? null : cache.read(profile);
        List<ListedModel> old = saved == null ? List.of() : saved.models();
        boolean hasTheModel = ListedModel.find(old, profile.defaultModel()).isPresent();
        if (saved != null && saved.age().compareTo(hasTheModel ? FRESH : FRESH_WITHOUT_THE_MODEL) < 0) {
            return () -> old;
        }
        CompletableFuture<List<ListedModel>> fresh = lists.compute(
                profile.name() + " " + profile.baseUrl(),
                (place, last) -> last == null || last.isDone() ? BackgroundWork.start(() -> fetch(profile)) : last);
        // An old list will do for this launch, and the next gets the new one.
        return hasTheModel ? () -> old : () -> await(profile, fresh, deadline, old);
    }

    private List<ListedModel> await(
            Profile profile, CompletableFuture<List<ListedModel>> fresh, long deadline, List<ListedModel> old) {
        try {
            try {
                return requireNonNullElse(
                        BackgroundWork.within(Duration.ofNanos(deadline - System.nanoTime()), fresh), old);
            } catch (Failure failure) {
                return BackgroundWork.isLoading(failure)
                        ? background.whileLoading(profile.name() + " to load its model", () -> fetch(profile))
                        : old;
            }
        } catch (Failure afterLoading) {
            return old;
        }
    }

    private List<ListedModel> fetch(Profile profile) {
        try {
            ModelFinder.Answer answer = finder.list(profile);
            List<ListedModel> models = withDetails(profile, answer.models());
            if (answer.lasting() && !profile.scripted()) {
                cache.write(profile, models);
            }
            return models;
        } catch (Failure failure) {
            // That there is no list is worth keeping too. Other failures may pass.
            if (!profile.isLocalServer() && List.of(404, 405).contains(failure.status())) {
                cache.write(profile, List.of());
            }
            throw failure;
        }
    }

    /** A model whose details are slow to come stays as it was listed. */
    private List<ListedModel> withDetails(Profile profile, List<ListedModel> models) {
        Profile.Lookup lookup = profile.models().lookup();
        if (lookup == null || lookup.details().isEmpty()) {
            return models;
        }
        Stream<CompletableFuture<ListedModel>> asked = models.stream()
                .limit(MOST_DETAILED)
                .map(model -> BackgroundWork.start(
                                () -> model.and(finder.lookUp(profile, model.id(), lookup.details())))
                        .exceptionally(failure -> model)
                        .completeOnTimeout(model, PATIENCE.toMillis() / 2, TimeUnit.MILLISECONDS));
        return Stream.concat(
                        asked.toList().stream().map(CompletableFuture::join),
                        models.stream().skip(MOST_DETAILED))
                .toList();
    }
}
