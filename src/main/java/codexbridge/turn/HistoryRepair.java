package codexbridge.turn;

import codexbridge.json.Json;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The one gate between a client's history and every wire. It is a pure function that looks only backwards when it
 * renames, so each request to a provider extends the one before: prompt caches and signed thinking depend on that.
 */
public final class HistoryRepair {
    /** What the provider at hand can be shown. */
    public record Audience(String provider, CallIdForm callIds) {}

    private final Audience audience;
    private final List<Item> items;
    private final Map<Integer, List<Part>> resultsByPosition = new HashMap<>();
    private final Set<String> ids = new HashSet<>();
    private final List<String> system = new ArrayList<>();
    private final List<Message> messages = new ArrayList<>();
    private Message.@Nullable Step open;

    private HistoryRepair(List<Item> items, Audience audience) {
        this.items = items;
        this.audience = audience;
    }

    public static History repair(List<Item> items, Audience audience) {
        HistoryRepair repair = new HistoryRepair(items, audience);
        repair.pairResultsWithCalls();
        for (int position = 0; position < items.size(); position++) {
            repair.place(position);
        }
        repair.messages.removeIf(HistoryRepair::isOnlyThought);
        return new History(String.join("\n\n", repair.system), repair.messages);
    }

    /** An id names the calls of the latest batch that used it: they are answered in order, and the last takes extras. */
    private void pairResultsWithCalls() {
        Map<String, Deque<Integer>> callsById = new HashMap<>();
        int batchStart = 0;
        for (int position = 0; position < items.size(); position++) {
            Item item = items.get(position);
            if (item instanceof Item.Call call) {
                Deque<Integer> calls = callsById.computeIfAbsent(call.id(), id -> new ArrayDeque<>(1));
                if (!calls.isEmpty() && calls.getLast() < batchStart) {
                    calls.clear();
                }
                calls.add(position);
            } else if (item instanceof Item.Result result) {
                Deque<Integer> calls = callsById.get(result.callId());
                if (calls != null) {
                    int call = calls.size() > 1 ? calls.removeFirst() : calls.getFirst();
                    resultsByPosition
                            .computeIfAbsent(call, key -> new ArrayList<>(1))
                            .addAll(result.parts());
                }
            }
            if (item instanceof Item.Result || item instanceof Item.User) {
                batchStart = position;
            }
        }
    }

    private void place(int position) {
        Item item = items.get(position);
        if (item instanceof Item.Instruction instruction) {
            instruct(instruction.text());
        } else if (item instanceof Item.User user) {
            say(user.parts());
        } else if (item instanceof Item.Result result) {
            open = null;
            if (result.callId() == null) {
                say(result.parts());
            }
        } else if (item instanceof Item.Call call) {
            List<Part> result = resultsByPosition.get(position);
            if (result != null) {
                String id = audience.callIds().claim(call.id(), ids.size(), ids);
                step().exchanges().add(new Message.Exchange(id, withValidArguments(call), result));
            }
        } else if (item instanceof Item.Answer answer && !answer.text().isBlank()) {
            step().utterances().add(answer);
        } else if (item instanceof Item.Reasoning thought
                && (thought.provider().isEmpty() || thought.provider().equals(audience.provider()))) {
            step().utterances().add(thought);
        }
    }

    private void instruct(String text) {
        if (text.isBlank()) {
            return;
        }
        if (messages.isEmpty()) {
            system.add(text);
            return;
        }
        // A notice amid a batch of calls does not end the batch.
        if (open != null && open.exchanges().isEmpty()) {
            open = null;
        }
        messages.add(new Message.Note(text));
    }

    private void say(List<Part> parts) {
        open = null;
        if (parts.stream().anyMatch(part -> !(part instanceof Part.Text text && text.isBlank()))) {
            messages.add(new Message.User(parts));
        }
    }

    private Message.Step step() {
        if (open == null) {
            open = new Message.Step(new ArrayList<>(), new ArrayList<>());
            messages.add(open);
        }
        return open;
    }

    /** The broken text is kept, so that the model can make sense of the error in the result. */
    private static Item.Call withValidArguments(Item.Call call) {
        if (Json.parse(call.arguments()).isObject()) {
            return call;
        }
        String valid =
                call.arguments().isBlank() ? "{}" : Json.text(Json.object().put("invalid_arguments", call.arguments()));
        return new Item.Call(call.id(), call.name(), valid);
    }

    private static boolean isOnlyThought(Message message) {
        return message instanceof Message.Step step
                && step.exchanges().isEmpty()
                && step.text().isEmpty();
    }
}
