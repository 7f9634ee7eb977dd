package codexbridge.turn;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A conversation that every provider accepts; {@code system} may be "". */
public record History(String system, List<Message> messages) {
    private static final Message CONTINUE = new Message.User(List.of(new Part.Text("Continue.")));

    /** For providers that refuse a conversation which begins or ends with the model. */
    public List<Message> framedByUser() {
        List<Message> framed = new ArrayList<>(messages);
        if (framed.isEmpty() || framed.get(0) instanceof Message.Step) {
            framed.add(0, CONTINUE);
        }
        if (framed.get(framed.size() - 1) instanceof Message.Step last
                && last.exchanges().isEmpty()) {
            framed.add(CONTINUE);
        }
        return framed;
    }

    public History withCalls(UnaryOperator<Item.Call> change) {
        List<Message> changed = new ArrayList<>(messages);
        changed.replaceAll(message -> message instanceof Message.Step step
                ? new Message.Step(
                        step.utterances(),
                        step.exchanges().stream()
                                .map(each -> new Message.Exchange(each.id(), change.apply(each.call()), each.result()))
                                .toList())
                : message);
        return new History(system, changed);
    }
}
