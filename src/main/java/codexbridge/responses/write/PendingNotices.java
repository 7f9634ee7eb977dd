package codexbridge.responses.write;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.UserNotices;
import java.util.Collection;
import java.util.List;

/** The adapter's own items in a response. They wait for a reply, since another attempt may yet take its place. */
public final class PendingNotices {
    private final EventStream stream;
    private List<String> notices = List.of();
    private List<String> lastingNotices = List.of();
    private String routeNotice = "";
    private String envelope = "";

    PendingNotices(EventStream stream) {
        this.stream = stream;
    }

    /** Has the user told this before the next item of the reply under way, or its end. */
    public void announce(String text) {
        notices = Lists.append(notices, UserNotices.of(text));
    }

    /** As {@link #announce}, for those that the conversation of {@code request} does not have yet. */
    public void announceOnce(Request request, Collection<String> texts) {
        notices = Lists.concat(notices, UserNotices.unseen(request, texts));
    }

    /** As {@link #announceOnce}, but whichever attempt brings the reply, and only in the thread that the user talks in. */
    public void announceWithAnyReply(Request request, Collection<String> texts) {
        if (request.isUsersThread()) {
            lastingNotices = Lists.concat(lastingNotices, UserNotices.unseen(request, texts));
        }
    }

    /** Says which model of a route answers, in the place of any earlier word on that; "" says nothing. */
    public void announceRoute(String text) {
        routeNotice = text;
    }

    /** Tells the user this at once, as a part of the response that no later attempt replaces. */
    public void showNow(String text) {
        stream.begin();
        stream.output().rewind();
        routeNotice = "";
        announce(text);
        send();
        stream.output().settle();
        stream.flush();
    }

    /** Has the client keep this envelope, unless it is "", in an item before the first of the reply under way. */
    public void attach(String sealed) {
        envelope = sealed;
    }

    /** Shows this now, where the user sees the model's thinking, in an item that has the client keep {@code sealed}. */
    public void showAsThought(String text, String sealed) {
        OutputItem shown = OutputItem.reasoning(stream);
        shown.append(OutputItem.Channel.SUMMARY, UserNotices.of(text), Json.missing());
        shown.json().put("encrypted_content", sealed);
        shown.close("completed");
    }

    /** Forgets all that was meant for the reply under way, which has not come. */
    public void withdraw() {
        notices = List.of();
        envelope = "";
    }

    /** Sends the envelope and the notices that wait, and returns how many items those were. */
    int send() {
        if (!routeNotice.isEmpty()) {
            lastingNotices = Lists.append(lastingNotices, UserNotices.of(routeNotice));
            routeNotice = "";
        }
        List<String> waiting =
                stream.style().showsNotices(stream.request()) ? Lists.concat(lastingNotices, notices) : List.of();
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
