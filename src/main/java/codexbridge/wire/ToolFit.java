package codexbridge.wire;

import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.Model;
import codexbridge.turn.Ending;
import codexbridge.turn.Item;
import codexbridge.turn.Turn;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** A turn whose tools are as the model's provider takes them, and the way back for the calls in its reply. */
public final class ToolFit {
    /** The latest first. */
    private final Deque<ToolMapping> mappings = new ArrayDeque<>();

    private Turn turn;

    /** {@code mayDefer} allows tools beyond the model's limit to be offered in another way. With {@code hasUnlisted}, the history may describe more. */
    public ToolFit(Turn whole, Model model, boolean mayDefer, boolean hasUnlisted) {
        boolean simple = model.chat().tools().simpleSchemas();
        turn = whole.withTools(whole.tools().stream()
                .map(tool -> tool.withSchema(
                        simple ? SimpleSchemas.parameters(tool.schema()) : Schemas.parameters(tool.schema())))
                .toList());
        long room = requireNonNullElse(model.settings().limits().maxTools(), Long.MAX_VALUE)
                - turn.hostedTools().size();
        if (hasUnlisted || (mayDefer && turn.tools().size() > room)) {
            apply(new DeferredTools(turn.tools(), room));
        }
        PlainParameterNames names =
                new PlainParameterNames(model.settings().abilities().plainParameterNames() ? turn.tools() : List.of());
        if (names.isNeeded()) {
            apply(names);
        }
    }

    public Turn turn() {
        return turn;
    }

    public Ending restore(Ending ending) {
        List<Item.Call> calls = new ArrayList<>(ending.calls());
        mappings.forEach(mapping -> calls.replaceAll(mapping::fromProvider));
        return new Ending(ending.stop(), ending.reason(), calls);
    }

    private void apply(ToolMapping mapping) {
        mappings.addFirst(mapping);
        turn = mapping.show(turn.withHistory(turn.history().withCalls(mapping::toProvider)));
    }
}
