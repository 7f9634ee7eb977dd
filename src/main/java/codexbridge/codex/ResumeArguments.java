package codexbridge.codex;

import codexbridge.base.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Rewrites Codex's arguments to resume or fork a conversation.
 *
 * @param words those of {@code given} that are no flag, and no flag's value
 * @param wordPlaces where they stand in it
 * @param picturePlaces where the flags that name pictures stand, with their values
 */
public record ResumeArguments(
        List<String> given,
        List<String> words,
        List<Integer> wordPlaces,
        Set<Integer> picturePlaces,
        Set<String> flags) {
    /** Whether this would begin a new conversation, in the TUI or with {@code exec}. */
    public boolean startsConversation() {
        return wordAfterExec() == 0
                ? !CodexArguments.isCommand(words.isEmpty() ? "" : words.get(0))
                : words.size() < 2
                        || !Set.of("resume", "fork", "review", "help").contains(words.get(1));
    }

    /** The conversation that {@code resume} or {@code fork} names; "" if none. */
    public String conversationId() {
        int place = wordAfterExec();
        return words.size() > place + 1 && words.get(place).matches("resume|fork") && !flags.contains("--last")
                ? words.get(place + 1)
                : "";
    }

    /** With {@code fork} in the place of {@code resume}. */
    public CodexArguments forking() {
        List<String> changed = new ArrayList<>(given);
        changed.set(wordPlaces.get(wordAfterExec()), "fork");
        // These only widen the picker, and fork does not take them all.
        Stream.of("--all", "--include-non-interactive").filter(flags::contains).forEach(changed::remove);
        return words.get(wordAfterExec()).equals("fork")
                ? new CodexArguments(given)
                : new CodexArguments(changed).resuming().withPrompt();
    }

    /** These arguments, which {@link #startsConversation start a conversation}, for going on with that one. */
    public CodexArguments takingUp(SavedSession conversation) {
        List<String> before = new ArrayList<>();
        List<String> after = new ArrayList<>(List.of(conversation.isOurs() ? "resume" : "fork", conversation.id()));
        int end = given.contains("--") ? given.indexOf("--") : given.size();
        for (int place = 0; place < given.size(); place++) {
            // The subcommands of exec take few of its flags, and its --image would swallow them.
            boolean staysBefore = wordAfterExec() == 1
                    && place < end
                    && wordPlaces.indexOf(place) < 1
                    && !picturePlaces.contains(place);
            (staysBefore ? before : after).add(given.get(place));
        }
        before.addAll(after);
        return new CodexArguments(before).resuming().withPrompt();
    }

    /** Unlike {@code exec resume}, {@code exec fork} reads its prompt from the input only if told to. */
    private CodexArguments withPrompt() {
        return wordAfterExec() == 1 && words.size() == 3 && words.get(1).equals("fork") && !given.contains("--")
                ? new CodexArguments(Lists.append(given, "-"))
                : new CodexArguments(given);
    }

    private int wordAfterExec() {
        return !words.isEmpty() && words.get(0).matches("exec|e") ? 1 : 0;
    }
}
