package codexbridge.responses.write;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.responses.read.UserNotices;
import java.util.List;

/** The adapter's own items in a response. They wait for a reply, since another attempt may yet take its place. */
public final class PendingNotices {
    private final EventStream stream;
    private List<String> notices = List.of();
    private List<String> lastingNotices = List.of();
    private String envelope = "";

    PendingNotices(EventStream stream) {
        this.stream = stream;
    }

    /** Has the user told these before the first item of the reply under way, when it is known that there is a reply. */
    public void announce(List<String> texts) {
        notices = texts;
    }

    /** Has the client keep this envelope, unless it is "", in an item before the first of the reply under way. */
    public void attach(String sealed) {
        envelope = sealed;
    }

    /** Has the user told this too, before the reply's next item or its end. */
    public void alsoAnnounce(String text) {
        notices = Lists.append(notices, text);
    }

    /** As {@link #alsoAnnounce}, but whichever attempt brings the reply. */
    public void announceWithAnyReply(String text) {
        lastingNotices = Lists.append(lastingNotices, text);
    }

    /** Sends the envelope and the notices that wait, and returns how many items those were. */
    int send() {
        List<String> waiting = Lists.concat(lastingNotices, notices);
        lastingNotices = List.of();
        notices = List.of();
        String sealed = envelope;
        envelope = "";
        if (!sealed.isEmpty()) {
            OutputItem carrier = OutputItem.reasoning(stream);
            carrier.json().put("encrypted_content", sealed);
            carrier.close("completed");
        }
        for (String text : waiting) {
            OutputItem message = OutputItem.message(stream, Json.object().put("phase", UserNotices.PHASE));
            message.append(OutputItem.Channel.TEXT, text, Json.missing());
            message.close("completed");
        }
        return waiting.size() + (sealed.isEmpty() ? 0 : 1);
    }
}
