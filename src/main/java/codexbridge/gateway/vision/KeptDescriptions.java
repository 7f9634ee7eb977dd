package codexbridge.gateway.vision;

import codexbridge.responses.read.InputItem;
import codexbridge.turn.Envelope;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The stand-ins that the envelopes of a conversation hold. */
final class KeptDescriptions {
    /** By a picture's key, and then by the index of the envelope. */
    private final Map<String, NavigableMap<Integer, String>> texts = new HashMap<>();

    KeptDescriptions(List<InputItem> items) {
        for (int i = 0; i < items.size(); i++) {
            if (items.get(i).is(InputItem.Kind.REASONING)) {
                int index = i;
                Envelope.openPictures(items.get(i).text("encrypted_content"))
                        .forEach((key, text) -> texts.computeIfAbsent(key, first -> new TreeMap<>())
                                .put(index, text));
            }
        }
    }

    /** What was first sent for this picture. One that is pasted again has its earlier description, but not an earlier failure. */
    Optional<String> of(Picture picture) {
        NavigableMap<Integer, String> kept = texts.getOrDefault(picture.key(), Collections.emptyNavigableMap());
        Stream<String> earlier = picture.isInResult()
                ? Stream.empty()
                : kept.headMap(picture.index()).values().stream().filter(PictureText::isDescription);
        return earlier.findFirst()
                .or(() -> Optional.ofNullable(kept.higherEntry(picture.index())).map(Map.Entry::getValue));
    }
}
