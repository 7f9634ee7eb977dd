package codexbridge.wire;

import codexbridge.provider.Model;
import codexbridge.turn.CallIdForm;
import codexbridge.turn.Part;
import codexbridge.turn.ReplyEvent;
import codexbridge.turn.Turn;
import java.util.function.Consumer;

/** A provider format. An implementation holds no state. */
public interface Wire extends WireSettings {
    /** A pure function of its arguments. The turn's tools have been through {@link ToolFit}. */
    WireRequest toProvider(Turn turn, Model model);

    /** A reader for one reply, which tells {@code events} of text and thinking as they arrive. */
    ReplyParser fromProvider(Model model, Consumer<ReplyEvent> events);

    default CallIdForm callIds(Model model) {
        return CallIdForm.PLAIN;
    }

    /** Why a picture or a PDF cannot be sent; "" if it can. */
    default String objectionTo(Part.Media media, Model model) {
        return media instanceof Part.Pdf ? "this provider's format has no place for a PDF" : "";
    }
}
