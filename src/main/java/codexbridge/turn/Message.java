package codexbridge.turn;

import codexbridge.base.Lists;
import java.util.List;
import java.util.StringJoiner;

/** One entry of a repaired history. A call cannot be expressed without its result. */
public sealed interface Message {
    record User(List<Part> parts) implements Message {}

    /** A system or developer message that came after the conversation began. */
    record Note(String text) implements Message {
        /** The note as a user's text, for the many providers that refuse a late system message. */
        public String marked() {
            return "<system_note>\n" + text + "\n</system_note>";
        }
    }

    /** All that the model produced in one go, and what its calls returned. */
    record Step(List<Item.Utterance> utterances, List<Exchange> exchanges) implements Message {
        public String text() {
            StringJoiner text = new StringJoiner("\n\n");
            Lists.ofType(Item.Answer.class, utterances).forEach(answer -> text.add(answer.text()));
            return text.toString();
        }

        public List<Item.Reasoning> reasoning() {
            return Lists.ofType(Item.Reasoning.class, utterances);
        }
    }

    /**
     * A call and its result. {@code id} is unique and valid for the provider, while {@code call} keeps the id that the
     * client knows. The call's arguments are a JSON object.
     */
    record Exchange(String id, Item.Call call, List<Part> result) {}
}
