package codexbridge.wire;

import codexbridge.turn.Item;
import codexbridge.turn.Turn;

/** A way of showing tools to a provider other than as they are, and of mapping their calls in both directions. */
interface ToolMapping {
    Turn show(Turn turn);

    Item.Call toProvider(Item.Call call);

    Item.Call fromProvider(Item.Call call);
}
