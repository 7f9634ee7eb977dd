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

    /** Whether this is {@code resume} or {@code fork}. */
    public boolean goesOn() {
        return words.size() > wordAfterExec() && words.get(wordAfterExec()).matches("resume|fork");
    }

    public boolean wantsNewest() {
        return goesOn() && flags.contains("--last");
    }

    /** The id or the name by which {@code resume} or {@code fork} asks for a conversation; "" if by none. */
    public String conversationName() {
        int place = wordAfterExec() + 1;
        return goesOn() && !wantsNewest() && words.size() > place ? words.get(place) : "";
    }

    /** These arguments for going on with just that conversation: by resuming it if {@code mayResume}, and else by forking it. */
    public CodexArguments takingUp(String id, boolean mayResume) {
        return (goesOn() ? naming(id, mayResume) : inserting(List.of(mayResume ? "resume" : "fork", id)))
                .resuming()
                .withPrompt();
    }

    private CodexArguments naming(String id, boolean mayResume) {
        List<String> changed = new ArrayList<>(given);
        int command = wordPlaces.get(wordAfterExec());
        if (wantsNewest()) {
            changed.add(command + 1, id);
        } else {
            changed.set(wordPlaces.get(wordAfterExec() + 1), id);
        }
        changed.set(command, mayResume ? given.get(command) : "fork");
        // These only find a conversation, and fork does not take them all.
        Stream.of("--last", "--all", "--include-non-interactive")
                .filter(flags::contains)
                .forEach(changed::remove);
        return new CodexArguments(changed);
    }

    private CodexArguments inserting(List<String> command) {
        List<String> before = new ArrayList<>();
        List<String> after = new ArrayList<>(command);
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
        return new CodexArguments(before);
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
