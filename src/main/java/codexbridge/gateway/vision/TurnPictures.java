package codexbridge.gateway.vision;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import codexbridge.responses.read.HistoryEdits;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** Puts words in the place of one turn's pictures. However many attempts the turn takes, a picture is looked at once. */
public final class TurnPictures {
    private static final int MOST_NEW = 8;

    private final Describer describer;
    private final Cancellation turn;
    private final Map<String, PictureText> found = new HashMap<>();

    public TurnPictures(Describer describer, Cancellation turn) {
        this.describer = describer;
        this.turn = turn;
    }

    /** Waits for the descriptions that are new. Throws a {@link Failure} only if the turn is cancelled. */
    public Described described(Request request) {
        if (request.isOneOff() || HistoryEdits.countPictures(request.input()) == 0) {
            return Described.not(request);
        }
        List<Picture> pictures = Picture.allIn(request.input());
        KeptDescriptions kept = new KeptDescriptions(request.input());
        Map<String, Picture> fresh = new LinkedHashMap<>();
        for (Picture picture : pictures) {
            kept.of(picture)
                    .ifPresentOrElse(
                            text -> describer.remember(picture, request, text),
                            () -> fresh.putIfAbsent(picture.key(), picture));
        }
        lookAt(fresh.values(), request);

        Map<String, String> added = new LinkedHashMap<>();
        fresh.keySet()
                .forEach(key -> added.put(key, requireNonNull(found.get(key)).text()));
        return new Described(
                withPictureTexts(
                        request,
                        pictures,
                        picture -> kept.of(picture).orElseGet(() -> requireNonNull(added.get(picture.key())))),
                added.isEmpty() || request.isCompaction() ? "" : Envelope.sealPictures(added),
                notices(fresh.keySet()));
    }

    private void lookAt(Collection<Picture> pictures, Request request) {
        List<Picture> unseen = new ArrayList<>();
        for (Picture picture : pictures) {
            if (!found.containsKey(picture.key())) {
                describer
                        .remembered(picture, request)
                        .ifPresentOrElse(known -> found.put(picture.key(), known), () -> unseen.add(picture));
            }
        }
        int excess = Math.max(0, unseen.size() - MOST_NEW);
        for (Picture old : unseen.subList(0, excess)) {
            found.put(old.key(), PictureText.missing("only the newest " + MOST_NEW + " are described at a time"));
        }
        found.putAll(describer.describe(unseen.subList(excess, unseen.size()), request, turn));
    }

    private static Request withPictureTexts(
            Request request, List<Picture> pictures, Function<Picture, String> pictureText) {
        List<InputItem> items = new ArrayList<>(request.input());
        pictures.stream().collect(groupingBy(Picture::index)).forEach((index, inItem) -> {
            IdentityHashMap<JsonNode, String> texts = new IdentityHashMap<>();
            inItem.forEach(picture -> texts.put(picture.part(), pictureText.apply(picture)));
            items.set(
                    index,
                    HistoryEdits.withPictureTexts(items.get(index), part -> Optional.ofNullable(texts.get(part))));
        });
        return request.with(items);
    }

    /** One for each cause. */
    private List<String> notices(Set<String> keys) {
        Map<String, Long> counts = keys.stream()
                .map(key -> requireNonNull(found.get(key)).problem())
                .filter(problem -> !problem.isEmpty())
                .collect(groupingBy(problem -> problem, TreeMap::new, counting()));
        return counts.entrySet().stream()
                .map(cause -> (cause.getValue() == 1 ? "a picture was" : cause.getValue() + " pictures were")
                        + " not described, so the model cannot see " + (cause.getValue() == 1 ? "it" : "them") + ": "
                        + cause.getKey())
                .toList();
    }
}
