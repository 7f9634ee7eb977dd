package codexbridge.gateway.chain;

import codexbridge.base.Caches;
import codexbridge.gateway.attempt.Attempt;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.refusal.NamedLimits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.LongPrompts;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.SummaryInput;
import codexbridge.responses.write.Outcome;
import codexbridge.turn.Envelope;
import codexbridge.turn.Failure;
import com.google.common.cache.Cache;
import java.util.Locale;

/**
 * Has Codex compact a history that has overflowed. It is not asked twice running, which would mean that compacting does not help, nor
 * for a message that would not fit even alone.
 */
public final class CompactOnOverflow implements Responder {
    private static final int MOST_THREADS = 10_000;
    private static final long BYTES_OF_PROMPTS = 32 << 20;

    /** Plain prose has about so many, and other text fewer. */
    private static final int CHARACTERS_A_TOKEN = 4;

    private final Cache<String, Boolean> sentToCompact = Caches.ofEntries(MOST_THREADS);

    /** By thread, a long message that was still to be answered at its last compaction, which takes the middle out of it. */
    private final Cache<String, byte[]> cutPrompts = Caches.ofBytes(BYTES_OF_PROMPTS, message -> message.length);

    /** The threads that have nearly filled a window which is smaller than Codex was told. */
    private final Cache<String, Boolean> nearlyFull = Caches.ofEntries(MOST_THREADS);

    private final Responder next;

    public CompactOnOverflow(Responder next) {
        this.next = next;
    }

    @Override
    public Outcome respond(Attempt attempt, TurnContext turn) {
        String thread = attempt.request().conversationKey();
        boolean wasSent = sentToCompact.getIfPresent(thread) != null;
        boolean isNearlyFull = nearlyFull.asMap().remove(thread) != null;
        if (attempt.request().isCompaction()) {
            // With its tools, this is all that has just overflowed, and more.
            return summarise(wasSent ? attempt.withoutTools() : attempt, thread, turn);
        }
        if (isNearlyFull && attempt.request().streams()) {
            turn.sending(attempt);
            return demand(thread, turn);
        }
        byte[] whole = cutPrompts.getIfPresent(thread);
        Request request = whole == null
                ? attempt.request()
                : attempt.request()
                        .with(LongPrompts.restored(attempt.request().input(), InputItem.of(Json.parse(whole))));
        Outcome outcome = next.respond(attempt.at(request), turn);
        Failure overflow = outcome.refusal(Failure.Kind.OVERFLOW)
                .filter(failure -> request.streams())
                .orElse(null);
        // A refusal ends Codex's turn, so its next turn gets a chance again.
        if (overflow != null || outcome.isSuccess()) {
            sentToCompact.invalidate(thread);
        }
        if (overflow == null) {
            Model known = turn.lastSent().model();
            // Just after a compaction, another would not help.
            if (!wasSent
                    && outcome instanceof Outcome.Answered answer
                    && known.contextWindow() < attempt.model().contextWindow()
                    && answer.response().at("/usage/total_tokens").asLong() >= known.compactsAt()) {
                nearlyFull.put(thread, true);
            }
            return outcome;
        }
        long prompt =
                LongPrompts.unanswered(request.input()).map(InputItem::length).orElse(0L);
        if (cannotFit(prompt, turn.lastSent(), overflow, wasSent)) {
            return refuse(prompt, overflow, turn);
        }
        if (wasSent) {
            return outcome;
        }
        return demand(thread, turn);
    }

    private Outcome demand(String thread, TurnContext turn) {
        sentToCompact.put(thread, true);
        turn.record().mended("overflow-compaction");
        return turn.stream().demandCompaction(turn.lastSent().model().contextWindow());
    }

    /** Told of an overflow, Codex would drop its oldest item and ask again, until nothing was left. */
    private Outcome summarise(Attempt attempt, String thread, TurnContext turn) {
        Outcome outcome = next.respond(attempt, turn);
        if (outcome.isSuccess()) {
            cutPrompts.invalidate(thread);
            LongPrompts.unanswered(attempt.request().input())
                    .filter(message -> message.length() > LongPrompts.SURELY_KEPT)
                    .ifPresent(message -> cutPrompts.put(thread, Json.bytes(message.json())));
        }
        return outcome.refusal(Failure.Kind.OVERFLOW)
                .<Outcome>map(
                        overflow -> new Outcome.Refused(
                                overflow.as(Failure.Kind.BAD_REQUEST, overflow.status())
                                        .advising(
                                                "no summary can be made within this window, so the conversation was left as it is. Go on with a model that has a larger one.")))
                .orElse(outcome);
    }

    /** Where no window is known, or compacting has been tried, the message is to blame if it is most of the request. */
    private static boolean cannotFit(long prompt, Attempt sent, Failure overflow, boolean compacted) {
        Request request = sent.edited();
        long fixed = request.lengthBesideInput()
                + request.input().stream()
                        .filter(item -> item.is(InputItem.Kind.INSTRUCTION))
                        .mapToLong(InputItem::length)
                        .sum();
        long rest = request.input().stream()
                        .filter(item -> !item.is(InputItem.Kind.INSTRUCTION))
                        .mapToLong(InputItem::length)
                        .sum()
                - prompt;
        long window = NamedLimits.window(overflow.errorText())
                .orElse(sent.model().hasKnownWindow() ? sent.model().contextWindow() : 0);
        boolean isBeyond = window > 0 && fixed + prompt > window * CHARACTERS_A_TOKEN && prompt > fixed / 4;
        boolean isMost = prompt > fixed && prompt > (compacted ? rest : (window == 0 ? 4 : 20) * rest);
        return prompt > SummaryInput.SHORTEST && (isBeyond || isMost);
    }

    /** Codex keeps the message, and sends it with every later turn. It keeps our note after it too. */
    private static Outcome refuse(long length, Failure overflow, TurnContext turn) {
        turn.record().note("message-too-long");
        turn.stream().begin();
        turn.stream()
                .notices()
                .showAsThought("this message is left out of later requests.", Envelope.sealNote(LongPrompts.LEFT_OUT));
        return new Outcome.Refused(overflow.as(Failure.Kind.BAD_REQUEST, overflow.status())
                .advising("your message of " + String.format(Locale.ROOT, "%,d", length)
                        + " characters is too long for the context window, and the model has not seen it."
                        + " The conversation can go on: send less, or save the text in a file and name that."));
    }
}
