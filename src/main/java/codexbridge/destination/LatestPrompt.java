package codexbridge.destination;

import codexbridge.responses.read.CodexThread;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Finds the conversation that a request for a title or a recap is about, which only its quotation tells. Codex asks for a title
 * beside the turn itself, so either may come first.
 */
final class LatestPrompt {
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final int LONGEST = 200;

    private String start = "";
    private String conversation = "";

    synchronized void admitted(CodexThread thread) {
        String prompt = thread.latestPrompt();
        start = lettersOf(prompt.substring(0, Math.min(prompt.length(), LONGEST)));
        conversation = thread.conversationId();
        notifyAll();
    }

    /** The conversation of the latest turn that was let through, if the request quotes its prompt as the user's. */
    synchronized Optional<String> quotedBy(CodexThread request, boolean waits) {
        String text = lettersOf(request.latestPrompt());
        long deadline = System.nanoTime() + (waits ? PATIENCE.toNanos() : 0);
        try {
            while (start.isEmpty() || !(text.contains("user" + start) || text.contains("prompt" + start))) {
                if (deadline - System.nanoTime() <= 0) {
                    return Optional.empty();
                }
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
            return Optional.of(conversation);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    private static String lettersOf(String text) {
        return text.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]+", "");
    }
}
