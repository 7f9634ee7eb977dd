package codexbridge.responses.read;

import java.util.Locale;
import java.util.Map;

/**
 * How one kind of client is served. A program gets what the model said, and hears every refusal. Codex has a person behind it
 * who can change little of a request, so more is done for it.
 *
 * @param mayOmitInput pictures and tools over a provider's limit are left out, since the client cannot take them back
 * @param neverRefusesHistory what cannot be translated is left out, since the client would send it again with every turn
 * @param compactsOnDemand an overflow makes the client compact its history
 * @param errorsAsEvents the client shows only the errors that come in a stream, and retries by their codes
 * @param reviewsReplies calls are mended, and duds and loops are taken up with the model
 * @param leanOutput a response has one message, summaries of the thinking, and no echo of the request
 * @param translatesForRelays a Responses server that does not take its forms gets plain ones
 */
public record ClientPolicy(
        boolean mayOmitInput,
        boolean neverRefusesHistory,
        boolean compactsOnDemand,
        boolean errorsAsEvents,
        boolean reviewsReplies,
        boolean leanOutput,
        boolean translatesForRelays) {
    public static final ClientPolicy CODEX = new ClientPolicy(true, true, true, true, true, true, true);
    private static final ClientPolicy PROGRAM = new ClientPolicy(false, false, false, false, false, false, false);

    /** An editor's Codex goes by the editor's name, but still sends Codex's metadata. */
    static ClientPolicy of(Map<String, String> headers) {
        return headers.getOrDefault("originator", "").toLowerCase(Locale.ROOT).startsWith("codex")
                        || headers.containsKey("x-codex-turn-metadata")
                ? CODEX
                : PROGRAM;
    }
}
