package codexbridge.responses.write;

import codexbridge.responses.read.Request;

/** How a reply is written for one kind of client. */
public enum ReplyStyle {
    /**
     * Codex has a person behind it. Its replies have one message, summaries of the thinking, mended calls, the adapter's notices
     * and no echo of the request. It shows only the errors that come in a stream, and retries by their codes.
     */
    CODEX,

    /** A program gets what the model said, in the shape of OpenAI's API, and errors as statuses. */
    API;

    /** Whether a reply that will not do is asked for again. A summary always is, since it replaces the conversation. */
    public boolean insistsOnAnswer(Request request) {
        return this == CODEX || request.isCompaction();
    }

    /** Nobody reads the thread of a summary, of a title or of a review. */
    boolean showsNotices(Request request) {
        return this == CODEX && !request.isCompaction() && (request.isUsersThread() || !request.asksForJson());
    }

    /** Codex hides raw reasoning, so it gets summaries whether it asks or not. */
    OutputItem.Channel thinkingChannel(Request request) {
        return this == CODEX || request.wantsSummaries()
                ? OutputItem.Channel.SUMMARY
                : OutputItem.Channel.RAW_REASONING;
    }
}
