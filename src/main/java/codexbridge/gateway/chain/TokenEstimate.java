package codexbridge.gateway.chain;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.Request;
import codexbridge.turn.Item;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Usage;
import java.util.List;
import java.util.function.Consumer;

/** Passes a reply's events on, and guesses its tokens from their length, for when the provider reports none. */
final class TokenEstimate implements Consumer<ReplyEvent> {
    /** On the dear side, as for code. */
    private static final int CHARACTERS_A_TOKEN = 3;

    private static final int TOKENS_A_PICTURE = 1_500;

    private final Consumer<ReplyEvent> next;
    private long written;

    TokenEstimate(Consumer<ReplyEvent> next) {
        this.next = next;
    }

    @Override
    public void accept(ReplyEvent event) {
        if (event instanceof ReplyEvent.Text text) {
            written += text.delta().length();
        } else if (event instanceof ReplyEvent.Thinking thinking) {
            written += thinking.delta().length();
        } else if (event instanceof ReplyEvent.Verbatim own) {
            written += JsonStrings.lengthOf(own.event().path("delta"));
        }
        next.accept(event);
    }

    /** Even the plainest text has no longer tokens. */
    long leastOutput() {
        return written / (2 * CHARACTERS_A_TOKEN);
    }

    /** What is missing from the counts that were {@code reported}. None of the input is taken for cached. */
    Usage beyond(Usage reported, Request request, List<Item.Call> calls) {
        long read = request.lengthBesideInput()
                + request.input().stream()
                        .mapToLong(item -> item.length()
                                + (item.json().has("tools")
                                        ? Json.text(item.json()).length()
                                        : 0))
                        .sum();
        long input = read / CHARACTERS_A_TOKEN + (long) TOKENS_A_PICTURE * HistoryEdits.countPictures(request.input());
        long output = (written
                        + calls.stream()
                                .mapToLong(call -> call.arguments().length())
                                .sum())
                / CHARACTERS_A_TOKEN;
        return new Usage(reported.input() > 0 ? 0 : input, 0, 0, output - reported.output(), 0);
    }
}
