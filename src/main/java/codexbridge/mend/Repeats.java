package codexbridge.mend;

import codexbridge.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Notices a model that makes the same call, or the same few in turn, again and again and with the same results. Polls do not count. */
public final class Repeats {
    public static final String NOTE =
            "You have now made the same tool call eight times running, with the same result each time."
                    + " Unless you are waiting for something, try another way, or tell the user what blocks you.";

    private static final int TIMES = 8;
    private static final int LONGEST_CYCLE = 3;
    private static final Pattern WAITING_TOOL = Pattern.compile("(?:^|_)(?:wait|poll|sleep)(?:_|$)");
    private static final Pattern WAITING_COMMAND = Pattern.compile("(?:\\b|\\\\n)sleep \\d|Start-Sleep");

    /** What Codex puts above a command's output, and differs from run to run. */
    private static final Pattern VOLATILE_HEAD = Pattern.compile("(?m)^(Chunk ID:|Wall time).*");

    private record Call(String name, String input, Supplier<String> result) {
        boolean repeats(Call other) {
            return name.equals(other.name)
                    && input.equals(other.input)
                    && steadyResult().equals(other.steadyResult());
        }

        private String steadyResult() {
            return VOLATILE_HEAD.matcher(result.get()).replaceAll("");
        }
    }

    /** The latest first. */
    private final List<Call> recent = new ArrayList<>();
    /** By the length of a cycle, how many calls running have been the same as the one that far back. */
    private final int[] runs = new int[LONGEST_CYCLE + 1];

    /** Returns 1 if this call completes an eighth round, 2 for a sixteenth, and so on; otherwise 0. */
    public int accept(String name, String input, Supplier<String> result) {
        Call call = new Call(name, input, result);
        if (isPoll(call)) {
            return 0;
        }
        int due = 0;
        for (int cycle = 1; cycle <= recent.size(); cycle++) {
            runs[cycle] = call.repeats(recent.get(cycle - 1)) ? runs[cycle] + 1 : 0;
            due = (runs[cycle] + cycle) % (TIMES * cycle) == 0
                    ? Math.max(due, (runs[cycle] + cycle) / (TIMES * cycle))
                    : due;
        }
        recent.add(0, call);
        if (recent.size() > LONGEST_CYCLE) {
            recent.remove(LONGEST_CYCLE);
        }
        return due;
    }

    private static boolean isPoll(Call call) {
        if (call.name().equals("write_stdin")) {
            return Json.string(Json.parse(call.input()), "chars").isEmpty();
        }
        return WAITING_TOOL.matcher(call.name()).find()
                || (call.input().contains("leep")
                        && WAITING_COMMAND.matcher(call.input()).find());
    }
}
