package codexbridge.provider;

import static java.util.Objects.requireNonNullElse;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.turn.Usage;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One model of one provider. */
public record Model(Profile profile, String id, ModelSettings settings) {
    public static final String PLAIN_RESPONSES = "plain_responses";
    public static final String CACHE_MARKS = "cache_marks";

    /** A tenth of a small window would not hold an answer with its thinking. */
    private static final long ANSWER_TOKENS = 8_192;

    private static final long ASSUMED_WINDOW = 128_000;
    private static final long SMALLEST_USEFUL_WINDOW = 32_000;
    private static final long SMALLEST_ROOMY_WINDOW = 64_000;
    /** Servers keep a few tokens of the window for themselves. */
    public static final long WINDOW_SLACK = 8;

    /** {@code provider/model}. */
    public String fullName() {
        return profile.name() + "/" + id;
    }

    /** What its maker calls it, in lower case. */
    public String makersName() {
        return settings.makersName();
    }

    public boolean isClaude() {
        return ModelNames.isClaude(makersName());
    }

    /** Whether the model is on a Responses server that is not known to take all of Codex's own forms. */
    public boolean mayNeedTranslation() {
        return settings.protocol().isRelayed()
                && !profile.forwardsLogin()
                && !Objects.equals(settings.abilities().plainResponses(), false);
    }

    /** Whether the model is on a server that Codex is made for, and is asked just as Codex would ask it. */
    public boolean getsCodexsOwnRequests() {
        return settings.protocol().isRelayed() && !getsPlainForms();
    }

    /** Whether this is a GPT model on one of OpenAI's own services. */
    public boolean isNative() {
        return profile.relayQuirks().isNative() && settings.protocol().isRelayed() && ModelNames.isGpt(id);
    }

    /** Whether its requests cost nothing more: those of a plan, a script, or the user's own server with no price. */
    public boolean isFree() {
        return profile.connection().terms().isPlan()
                || profile.forwardsLogin()
                || profile.scripted()
                || (profile.isLocalServer() && settings.price() == null && !ListedModel.isCloudName(id));
    }

    /** Whether Codex's requests to its Responses server are translated. Only one for a closed GPT is sure not to drop Codex's own forms without a word. */
    public boolean getsPlainForms() {
        return mayNeedTranslation()
                && requireNonNullElse(settings.abilities().plainResponses(), !ModelNames.isClosedGpt(makersName()));
    }

    public boolean hasKnownWindow() {
        return settings.limits().contextWindow() != null;
    }

    public long contextWindow() {
        return requireNonNullElse(settings.limits().contextWindow(), ASSUMED_WINDOW);
    }

    /** What to tell the user if the window is too small for Codex, else null. */
    public @Nullable String windowWarning() {
        return contextWindow() >= SMALLEST_USEFUL_WINDOW
                ? null
                : (id + " has a context window of " + contextWindow()
                                + " tokens, too small for Codex, whose prompt and tools alone take 5,000 or more. "
                                + profile.windowHint())
                        .strip();
    }

    /** Whether Codex's optional tools would take too much of the window. */
    public boolean hasSmallWindow() {
        return contextWindow() < SMALLEST_ROOMY_WINDOW;
    }

    /** The tokens at which a conversation is compacted. Providers count the room for the answer against the window, so that is kept free. */
    public long compactsAt() {
        long least = hasSmallWindow() ? Math.min(ANSWER_TOKENS, contextWindow() / 4) : 0;
        long answer = Math.min(Math.max(least, requireNonNullElse(outputLimit(null), 0L)), contextWindow() / 2);
        return (contextWindow() - answer) * 9 / 10;
    }

    /** The client's limit if it named one, else the profile's within the provider's ceiling, else null. */
    public @Nullable Long outputLimit(@Nullable Long asked) {
        Long own = settings.limits().maxOutputTokens();
        return asked != null || own == null ? asked : Long.valueOf(withinCeiling(own));
    }

    public long withinCeiling(long tokens) {
        return Math.min(tokens, requireNonNullElse(settings.limits().outputCeiling(), tokens));
    }

    public boolean streams() {
        return profile.models().stream() && settings.abilities().streams();
    }

    /** The provider's own entry for this model, if its list has been read and has one. */
    public Optional<ListedModel> listed() {
        return ListedModel.find(profile.listing(), id);
    }

    /** Whether its profile declares it, or its provider lists it. */
    public boolean isKnown() {
        return profile.declares(id) || listed().isPresent();
    }

    /** Whether these would undo something that the user wrote. */
    public boolean isSetByUser(Adjustments adjustments) {
        ObjectNode settings = adjustments.toTable();
        boolean silencesThinking =
                (settings.has("efforts") && settings.path("efforts").isEmpty())
                        || Json.strings(settings.path(ModelTable.DROP)).stream()
                                .anyMatch(field -> field.matches("(enable_)?thinking|reasoning"));
        return profile.models().table().isSetByUser(id, settings)
                || (silencesThinking
                        && (profile.models().thinking() != Profile.Thinking.BY_EFFORT
                                || profile.models()
                                        .table()
                                        .isSetByUser(id, Json.object().put("default_effort", ""))));
    }

    /**
     * Whether these counts, of an answer that was cut short, show that the window is full. A server may run with a smaller
     * window than we know of; then the total stops at a round figure, and the answer alone does not.
     */
    public boolean isFilledBy(Usage usage) {
        long total = usage.input() + usage.output();
        boolean atOwnLimit =
                usage.output() >= requireNonNullElse(outputLimit(null), Long.MAX_VALUE) || isRound(usage.output());
        return total >= contextWindow() - WINDOW_SLACK || (!atOwnLimit && (isRound(total) || isRound(total + 1)));
    }

    private static boolean isRound(long tokens) {
        return tokens > 0 && (tokens % 1024 == 0 || tokens % 1000 == 0);
    }

    public Model with(Adjustments adjustments) {
        return profile.with(id, adjustments.toTable()).model(id);
    }

    /** Whether to send the model pictures, which it gets unless it is known not to see. */
    public boolean mayHaveVision() {
        return requireNonNullElse(settings.abilities().vision(), true);
    }

    public boolean hasKnownVision() {
        return settings.abilities().vision() != null;
    }

    public boolean thinksByBudget() {
        return settings.thinking().style() == ModelSettings.ThinkingStyle.BUDGET;
    }

    public ChatQuirks chat() {
        return settings.chat();
    }

    /** The dotted paths of the fields that no request may have: the model's own, and those of its wire's table. */
    public List<String> droppedFields() {
        Profile.RelayQuirks relay = profile.relayQuirks();
        return Lists.union(
                settings.drop(),
                switch (settings.protocol()) {
                    case CHAT -> chat().rewrites().drop();
                    case RESPONSES, AZURE ->
                        relay.drop().stream()
                                .filter(field -> !relay.inject().has(field))
                                .toList();
                    case ANTHROPIC, GEMINI -> List.of();
                });
    }

    public boolean hasKnownEfforts() {
        return settings.thinking().efforts() != null;
    }

    public List<String> efforts() {
        List<String> known = settings.thinking().efforts();
        if (known != null) {
            return known;
        }
        return thinksByBudget() ? Effort.BY_BUDGET : List.of("low", "medium", "high");
    }

    /** What to send when the client asks for {@code asked}; null and unknown names get the model's default. */
    public Effort effort(@Nullable String asked) {
        String wanted = asked != null && Effort.LADDER.contains(asked)
                ? asked
                : settings.thinking().defaultEffort();
        if (profile.models().thinking() == Profile.Thinking.DISABLED) {
            return new Effort(efforts().contains(Effort.NONE) ? Effort.NONE : null, false);
        }
        if (profile.models().thinking() == Profile.Thinking.ENABLED
                && (wanted.isEmpty() || wanted.equals(Effort.NONE))) {
            wanted = "high";
        }
        if (wanted.isEmpty()) {
            return new Effort(null, null);
        }
        // A Responses provider knows the same names as the client.
        String level = Effort.nearest(
                wanted, settings.protocol().isRelayed() && !hasKnownEfforts() ? Effort.LADDER : efforts());
        return new Effort(level, !requireNonNullElse(level, wanted).equals(Effort.NONE));
    }

    /** The least that can be asked in the place of {@code asked}. A model that is sent no level may take none, so that stays. */
    public String lowestEffort(String asked) {
        if (!hasKnownEfforts() && !effort(asked).isOn()) {
            return asked;
        }
        boolean mayBeOff = profile.models().thinking() != Profile.Thinking.ENABLED
                && efforts().contains(Effort.NONE);
        return mayBeOff ? Effort.NONE : hasKnownEfforts() ? "minimal" : "low";
    }

    /** How long an entry stays in the prompt cache unread; null where the provider does not promise a time. */
    public @Nullable Duration cacheLife() {
        return !settings.caching().hasMarks() ? null : Duration.ofMinutes(isCachedForAnHour() ? 60 : 5);
    }

    /** Whether a request at this effort tells the provider not to think, rather than leaving that to it. */
    public boolean isSilencedBy(Effort effort) {
        return effort.isOff()
                && (effort.level() != null
                        || (settings.protocol() == Protocol.CHAT
                                ? !chat().reasoning().thinkingOff().isEmpty()
                                : thinksByBudget()));
    }

    public boolean isCachedForAnHour() {
        return settings.caching().lastsAnHour() && settings.caching().hasMarks();
    }

    /** Of one request, in US dollars; null if no price is known. */
    public @Nullable Double cost(Usage used) {
        ModelSettings.Price price = settings.price();
        return price == null ? null : price.forPromptOf(used.input()).of(used, isCachedForAnHour());
    }
}
