package codexbridge.wire.chat;

import codexbridge.base.MarkdownCode;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Splits content that begins with {@code <think>…</think>} into thinking and text, wherever the deltas are cut. */
final class ThinkTags {
    static final String OPEN = "<think>";
    static final String CLOSE = "</think>";

    private enum Phase {
        UNDECIDED,
        THINKING,
        AFTER_THINKING,
        TEXT
    }

    private final Consumer<String> thinking;
    private final Consumer<String> text;
    private final boolean templateOpens;
    private final StringBuilder unclosed = new StringBuilder(OPEN);
    private Phase phase;
    private String held = "";
    /** The text so far, while it may still prove to be a thought that the chat template opened. */
    private @Nullable StringBuilder unopened;

    /** {@code templateOpens} tells that the model is known to begin inside a thought. */
    ThinkTags(boolean enabled, boolean templateOpens, Consumer<String> thinking, Consumer<String> text) {
        this.phase = enabled ? Phase.UNDECIDED : Phase.TEXT;
        this.thinking = delta -> {
            unclosed.append(delta);
            thinking.accept(delta);
        };
        this.templateOpens = templateOpens;
        this.unopened = enabled ? new StringBuilder() : null;
        this.text = delta -> {
            if (unopened != null) {
                unopened.append(delta);
            }
            text.accept(delta);
        };
    }

    void accept(String delta) {
        String pending = held.isEmpty() ? delta : held + delta;
        held = "";
        switch (phase) {
            case UNDECIDED -> decide(pending);
            case THINKING -> think(pending);
            case AFTER_THINKING -> {
                if (!pending.isBlank()) {
                    phase = Phase.TEXT;
                    text.accept(pending.stripLeading());
                }
            }
            case TEXT -> text.accept(pending);
        }
    }

    /** Thinking has come in a way of its own, so a closing tag in the text is only text. */
    void sawThinking() {
        unopened = null;
    }

    /** The text, cut at a closing tag that nothing opened; empty unless that has a line of its own, or is known to come. */
    List<String> atUnopenedClose() {
        String all = unopened == null ? "" : unopened.toString();
        int close = all.indexOf(CLOSE);
        String before = all.substring(0, Math.max(close, 0));
        if (close < 0 || before.contains(OPEN)) {
            return List.of();
        }
        String after = all.substring(close + CLOSE.length());
        boolean alone =
                before.endsWith("\n") && after.lines().findFirst().orElse("").isBlank();
        return templateOpens || (alone && !new MarkdownCode(all).covers(close))
                ? List.of(before, after.stripLeading())
                : List.of();
    }

    void end() {
        if (!held.isEmpty()) {
            (phase == Phase.THINKING ? thinking : text).accept(held);
        }
    }

    /** For an answer that is finished: a tag that was never closed was no thought, but the start of its text. */
    void giveBackUnclosed() {
        if (phase == Phase.THINKING && !unclosed.substring(OPEN.length()).isBlank()) {
            text.accept(unclosed.toString());
        }
    }

    private void decide(String pending) {
        String start = pending.stripLeading();
        if (start.startsWith(OPEN)) {
            phase = Phase.THINKING;
            sawThinking();
            think(start.substring(OPEN.length()));
        } else if (OPEN.startsWith(start) && pending.length() < 64) {
            held = pending;
        } else {
            phase = Phase.TEXT;
            text.accept(pending);
        }
    }

    private void think(String pending) {
        int close = pending.indexOf(CLOSE);
        if (close >= 0) {
            thinking.accept(pending.substring(0, close));
            phase = Phase.AFTER_THINKING;
            accept(pending.substring(close + CLOSE.length()));
            return;
        }
        int bracket = pending.lastIndexOf('<');
        int safe = bracket >= 0 && CLOSE.startsWith(pending.substring(bracket)) ? bracket : pending.length();
        thinking.accept(pending.substring(0, safe));
        held = pending.substring(safe);
    }
}
