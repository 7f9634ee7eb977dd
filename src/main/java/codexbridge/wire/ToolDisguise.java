package codexbridge.wire;

import codexbridge.turn.Item;
import codexbridge.turn.Turn;

/** A way of showing tools to a provider other than as they are, with the way there and back for their calls. */
interface ToolDisguise {
    Turn show(Turn turn);

    Item.Call there(Item.Call call);

    Item.Call back(Item.Call call);
}
