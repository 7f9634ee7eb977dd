package codexbridge.wire.responses;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Joins the list of items in a reply's last event to those that its stream has told of. */
final class ListedItems {
    private ListedItems() {}

    /** Changes {@code drafts} from {@code settled} on, so that it has each item once, in the list's order where that is known. */
    static void merge(JsonNode output, List<ItemDraft> drafts, int settled) {
        List<JsonNode> items = output.valueStream().filter(JsonNode::isObject).toList();
        List<ItemDraft> listed = items.stream()
                .map(item -> new ItemDraft(ItemDraft.typeOf(item)).list(item, null))
                .toList();
        Map<ItemDraft, ItemDraft> partners = pair(listed, drafts);
        List<ItemDraft> streamed = drafts.subList(settled, drafts.size());
        List<ItemDraft> merged = new ArrayList<>();
        for (int i = 0; i < listed.size(); i++) {
            ItemDraft partner = partners.get(listed.get(i));
            if (partner == null || streamed.contains(partner)) {
                merged.add(partner == null ? listed.get(i) : partner.list(items.get(i), null));
            }
        }
        Set<String> types = listed.stream().map(ItemDraft::type).collect(Collectors.toSet());
        int place = 0;
        for (ItemDraft draft : streamed) {
            if (draft.isListed()) {
                place = merged.indexOf(draft) + 1;
            } else if (draft.isFinished() || !types.contains(draft.type())) {
                // Any other was pieces of a listed item.
                merged.add(place++, draft);
            }
        }
        streamed.clear();
        drafts.addAll(merged);
    }

    /** Each listed item's draft, if it has one. No draft is given twice. */
    private static Map<ItemDraft, ItemDraft> pair(List<ItemDraft> listed, List<ItemDraft> drafts) {
        Map<ItemDraft, ItemKey> unlisted =
                keysOf(drafts.stream().sorted(Comparator.comparing(draft -> !draft.isFinished())));
        Map<ItemDraft, ItemKey> keys = keysOf(listed.stream());
        Map<ItemDraft, ItemDraft> partners = new HashMap<>();
        for (BiPredicate<ItemKey, ItemKey> rule : ItemKey.LISTED) {
            keys.forEach((item, key) -> unlisted.entrySet().stream()
                    .filter(draft -> !partners.containsKey(item)
                            && draft.getValue().type().equals(key.type())
                            && rule.test(draft.getValue(), key))
                    .findFirst()
                    .ifPresent(draft -> {
                        partners.put(item, draft.getKey());
                        unlisted.remove(draft.getKey());
                    }));
        }
        return partners;
    }

    private static Map<ItemDraft, ItemKey> keysOf(Stream<ItemDraft> drafts) {
        Map<ItemDraft, ItemKey> keys = new LinkedHashMap<>();
        drafts.forEachOrdered(draft -> keys.put(draft, draft.key(true)));
        return keys;
    }
}
