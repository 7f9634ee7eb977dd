package codexbridge.gateway;

import codexbridge.base.Ids;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What has gone wrong of late in each of Codex's threads. Codex retries and compacts by itself, in requests of its own. */
final class ConversationStates {
    private static final int MOST_THREADS = 10_000;
    /** Codex retries four times, and the sum outlasts a limit by the minute. */
    private static final List<Integer> WAITS_IN_SECONDS = List.of(4, 12, 20, 30);

    private static final class Trouble {
        boolean sentToCompact;
        int rateLimits;
        String model = "";
        Omissions omissions = Omissions.NONE;
    }

    private final Map<String, Trouble> troubles = new LinkedHashMap<>();

    /** Not twice running: that would mean that compacting does not help. */
    synchronized boolean mayCompact(Request request) {
        if (!request.policy().compactsOnDemand() || !request.streams() || request.isCompaction()) {
            return false;
        }
        // A refusal ends Codex's turn, so its next turn gets a chance again.
        Trouble trouble = troubleOf(request);
        trouble.sentToCompact = !trouble.sentToCompact;
        return trouble.sentToCompact;
    }

    /** How long Codex is to wait after a rate limit. The provider's figure is trusted until it has proved too short. */
    synchronized Duration waitAfterRateLimit(Request request, @Nullable Duration asked) {
        int before = troubleOf(request).rateLimits++;
        Duration ours = Duration.ofSeconds(WAITS_IN_SECONDS.get(Math.min(before, WAITS_IN_SECONDS.size() - 1)));
        return asked != null && (before == 0 || asked.compareTo(ours) > 0) ? asked : ours;
    }

    /** A shorter history than the one that was refused has been compacted or rolled back. */
    synchronized Omissions omissionsFor(Request request, Model model) {
        Trouble trouble = troubles.isEmpty() ? null : troubles.get(keyOf(request));
        return trouble != null
                        && trouble.model.equals(model.fullName())
                        && request.input().size() >= trouble.omissions.historySize()
                ? trouble.omissions
                : Omissions.NONE;
    }

    synchronized void recordSuccess(Attempt attempt) {
        Request request = attempt.request();
        Trouble before = troubles.isEmpty() ? null : troubles.remove(keyOf(request));
        if (request.isCompaction()) {
            troubleOf(request).sentToCompact = before != null && before.sentToCompact;
        } else if (attempt.omissions().historySize() > 0 && !request.threadId().isEmpty()) {
            Trouble trouble = troubleOf(request);
            trouble.model = attempt.model().fullName();
            trouble.omissions = attempt.omissions();
        }
    }

    private Trouble troubleOf(Request request) {
        if (troubles.size() >= MOST_THREADS) {
            troubles.remove(troubles.keySet().iterator().next());
        }
        return troubles.computeIfAbsent(keyOf(request), key -> new Trouble());
    }

    private static String keyOf(Request request) {
        return Ids.digest(request.caller().owner() + "\n" + request.threadId());
    }
}
