package codexbridge.setup;

import static java.util.Objects.requireNonNull;

import codexbridge.adapter.AdapterFactory;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.Codex;
import codexbridge.codex.CodexArguments;
import codexbridge.codex.SavedSession;
import codexbridge.codex.UserConfig;
import codexbridge.config.FolderTie;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.destination.Conversation;
import codexbridge.destination.ConversationFiles;
import codexbridge.destination.FolderGuard;
import codexbridge.json.Json;
import codexbridge.launch.LaunchRequest;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Works out the one list of providers that a launch may reach: those on the command line, or else those of the conversation, the
 * folder or the default; those of a route that is its model; its fallback; and its search service and describer.
 */
final class Destinations {
    private final Context context;
    private final LaunchOptions options;
    private final List<FolderTie> limits;
    private final @Nullable Resumption resumption;
    private final @Nullable Conversation remembered;
    private final ConversationFiles records;
    private final List<String> notices = new ArrayList<>();
    private Home home;
    /** As the user has typed or answered them. */
    private ProviderFlags given;

    private String effort;

    /** {@code limits} are the ties with {@code only} of all the folders that the launch touches. */
    Destinations(
            Context context,
            LaunchOptions options,
            List<FolderTie> limits,
            @Nullable Resumption resumption,
            ConversationFiles records) {
        this.context = context;
        this.options = options;
        this.limits = limits;
        this.resumption = resumption;
        this.remembered = resumption == null ? null : resumption.record();
        this.records = records;
        this.home = context.home();
        String codexModel = options.arguments().model();
        this.given =
                codexModel.isEmpty() ? options.providers() : options.providers().withModel(codexModel);
        this.effort = options.effort();
    }

    LaunchRequest request(UserConfig config) {
        ProviderFlags used = completed(remembered == null ? given : withProvidersOf(remembered));
        Routing providers = withChosenRoute(new ProviderSetup(home).providers(used, false));
        CodexArguments arguments = options.arguments();
        if (resumption != null) {
            notices.addAll(Lists.append(resumption.notices(), resumption.describe()));
            providers = goingOn(resumption.session(), providers);
            arguments = arguments
                    .resuming()
                    .takingUp(resumption.session().id(), resumption.session().isOurs());
        }
        providers = used.spending()
                .addFallback(providers, home, name -> limits.stream().allMatch(tie -> tie.allows(name)));
        return new LaunchRequest(
                home,
                AdapterFactory.withDemo(withinLimits(used.addHelpers(providers, home), used)),
                config,
                arguments,
                effort,
                options.passEnv(),
                options.logging(),
                new LaunchRequest.Origin(given, used, resumption == null ? null : resumption.session(), notices));
    }

    /** Its providers, unless the user names some; and its address, unless they name one. */
    private ProviderFlags withProvidersOf(Conversation conversation) {
        ProviderFlags flags = given;
        if (given.words().isEmpty() && !home.settings().routes().containsKey(given.model())) {
            if (!home.profiles().names().contains(conversation.provider())) {
                throw elsewhere(conversation.place() + ", whose profile is gone");
            }
            flags = given.withWords(conversation.providers().stream()
                    .filter(name -> name.equals(conversation.provider()) || isAtHand(name))
                    .toList());
            // A conversation on routes alone has no provider but those of its route.
            flags = flags.words().isEmpty() && given.model().isEmpty() ? flags.withModel(conversation.route()) : flags;
        }
        boolean hasSameFirst = !flags.words().isEmpty()
                && conversation.providers().indexOf(flags.names().get(0)) == 0;
        return hasSameFirst && given.baseUrl().isEmpty() && conversation.hasWholeAddress()
                ? flags.withAddress(
                        conversation.baseUrl(),
                        given.keyVariable().isEmpty() ? conversation.keyVariable() : given.keyVariable())
                : flags;
    }

    /** A further provider of an earlier launch is no reason to stop this one. */
    private boolean isAtHand(String name) {
        return limits.stream().allMatch(tie -> tie.allows(name))
                && home.profiles().has(name, profile -> profile.problem() == null);
    }

    /** With the answers to what the flags leave open or in doubt. A provider that the user agrees to counts as named. */
    private ProviderFlags completed(ProviderFlags flags) {
        ProviderFlags completed = new StrayModelCheck(context, context.interactive())
                .checked(
                        flags,
                        !given.words().isEmpty(),
                        options.arguments().model().isEmpty());
        if (context.interactive()) {
            // Nobody should be asked for a key only to hear that the launch cannot be.
            requireAllowed(completed.load(home), completed.names(), completed);
            Codex.requireInstalled(home.environment());
            FirstRun.Answered answered = new FirstRun(context, completed).complete();
            home = answered.home();
            completed = answered.flags();
        }
        // The first use of a record's own equals would delay every launch by 10 ms.
        given = completed.words().equals(flags.words()) && completed.model().equals(flags.model()) ? given : completed;
        return completed;
    }

    /** A route is a way to further providers only if the user has chosen it as the model. */
    private Routing withChosenRoute(Routing all) {
        String chosen = all.chosen();
        if (chosen.isEmpty() && remembered != null && remembered.staysUnder(given.names())) {
            chosen = remembered.route();
        } else if (chosen.isEmpty()) {
            chosen = home.defaultsOf(all.active().get(0)).model();
        }
        return all.limitedTo(Lists.union(all.active(), all.providersOf(chosen)));
    }

    /** With the conversation's model and effort, unless the user has chosen others. Only naming a provider moves it. */
    private Routing goingOn(SavedSession session, Routing providers) {
        boolean mayMove = given.namesDestination(providers);
        JsonNode settings = remembered != null || (mayMove && !session.isOurs())
                ? null
                : records.lastSettings(session).orElse(null);
        Conversation conversation = settings == null
                ? remembered
                : Conversation.olderOne(settings, withLists(providers)).orElse(null);
        String name = conversation == null ? "" : conversation.nameIn(providers).orElse("");
        if (name.isEmpty() && !mayMove && (conversation != null || settings != null)) {
            throw elsewhere(
                    conversation != null
                            ? conversation.place() + ", which these settings no longer lead to"
                            : Json.string(requireNonNull(settings), "model") + ", which is not known as a model of "
                                    + String.join(" or ", providers.profiles().keySet()));
        }
        if (conversation == null) {
            return providers;
        }
        Routing result = providers.chosen().isEmpty() && conversation.staysUnder(given.names())
                ? providers.choosing(name)
                : providers;
        if (!name.isEmpty()
                && result.resolve(result.chosen()).stream()
                        .limit(1)
                        .anyMatch(model -> model.fullName().equals(conversation.model()))) {
            effort = effort.isEmpty() ? conversation.effort() : effort;
        } else {
            notices.add("it was with " + conversation.place());
        }
        return result;
    }

    private Routing withLists(Routing providers) {
        Routing informed = providers;
        for (Profile profile : context.with(home).discovery().withLists(providers.activeProfiles())) {
            informed = informed.with(profile);
        }
        return informed;
    }

    private UserError elsewhere(String place) {
        String id = requireNonNull(resumption).session().id();
        return new UserError("the conversation " + id + " is with " + place
                + ". Name the provider that it is to go on with:\n  codex-bridge PROVIDER resume " + id);
    }

    /** A helper that only config.toml turns on is left out. Anything else beyond a tie stops the launch. */
    private Routing withinLimits(Routing all, ProviderFlags used) {
        Routing providers = all;
        for (FolderTie tie : limits) {
            Profile searcher = providers.searcher();
            if (searcher != null && used.search().isEmpty() && !tie.allows(searcher.name())) {
                home.warn("web search is off: " + tie.refusalOf(searcher.name()));
                providers = providers.searchingWith(null);
            }
            Model describer = providers.describer();
            if (describer != null
                    && used.vision().isEmpty()
                    && !tie.allows(describer.profile().name())) {
                home.warn("pictures are not described: "
                        + tie.refusalOf(describer.profile().name()));
                providers = providers.withoutDescriber();
            }
        }
        requireAllowed(providers, providers.profiles().keySet(), used);
        return providers;
    }

    private void requireAllowed(Routing providers, Collection<String> reached, ProviderFlags used) {
        limits.stream()
                .flatMap(tie -> FolderGuard.obstacle(tie, providers, reached, used).stream())
                .findFirst()
                .ifPresent(reason -> {
                    throw new UserError(reason);
                });
    }
}
