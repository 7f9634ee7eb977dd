package codexbridge.gateway.vision;

import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.base.Caches;
import codexbridge.base.DaemonThreads;
import codexbridge.base.Ids;
import codexbridge.json.MemoryBudget;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import codexbridge.responses.write.Recipient;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The model that looks at pictures. One instance serves all turns. */
public final class Describer {
    private static final int AT_ONCE = 4;
    private static final int MOST_MEGABYTES = 10;
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(15);
    private static final int MOST_RETRIES = 2;
    private static final long BYTES_REMEMBERED = 4 << 20;
    private static final long BYTES_FOR_REPLIES = 256 << 20;

    /** Answers a request from the describing model, and returns when the response has ended. */
    public interface Answerer {
        void answer(Request request, Recipient client, Cancellation cancellation);
    }

    /** {@code busyFor} is there if the provider has turned the request away for the moment. */
    private record Look(PictureText text, Optional<Duration> busyFor) {
        Look(PictureText text) {
            this(text, Optional.empty());
        }
    }

    private final Model model;
    private final Answerer answerer;
    private final MemoryBudget.Pool memory = new MemoryBudget.Pool(BYTES_FOR_REPLIES);

    /** For whoever brings a picture without its envelope: a retry, a forked sub-agent, or a client that keeps no reasoning. */
    private final Cache<List<String>, String> recent = Caches.ofBytes(BYTES_REMEMBERED, text -> 2 * text.length());

    public Describer(Model model, Answerer answerer) {
        // A model that is not known to see would be asked again without the picture, if it refused that.
        this.model = model.with(Adjustments.setting("vision", BooleanNode.TRUE));
        this.answerer = answerer;
    }

    public Model model() {
        return model;
    }

    void remember(Picture picture, Request request, String pictureText) {
        if (PictureText.isDescription(pictureText)) {
            recent.put(keyOf(picture, request), pictureText);
        }
    }

    Optional<PictureText> remembered(Picture picture, Request request) {
        return Optional.ofNullable(recent.getIfPresent(keyOf(picture, request))).map(text -> new PictureText(text, ""));
    }

    private static List<String> keyOf(Picture picture, Request request) {
        return List.of(
                request.caller().owner(),
                picture.key(),
                Ids.sha256(picture.words().getBytes(UTF_8)));
    }

    /** A stand-in for each picture, by its key. Throws a {@link Failure} only if the turn is cancelled, which ends every look. */
    Map<String, PictureText> describe(List<Picture> pictures, Request request, Cancellation turn) {
        if (pictures.isEmpty()) {
            return Map.of();
        }
        String words = UserWords.latestIn(request.input());
        ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE, work -> DaemonThreads.thread("picture", work));
        List<Cancellation> looks = new ArrayList<>();
        Function<Picture, CompletableFuture<Look>> start = picture -> {
            Cancellation look = new Cancellation();
            looks.add(look);
            return CompletableFuture.supplyAsync(() -> describe(picture, words, request, look), threads);
        };
        try {
            List<Look> first = pictures.stream().map(start).toList().stream()
                    .map(turn::await)
                    .toList();
            Map<String, PictureText> pictureTexts = new HashMap<>();
            boolean isDown = false;
            // Those that were turned away go again one at a time, which may be all that the provider takes.
            for (int i = 0; i < pictures.size(); i++) {
                Look look = first.get(i);
                for (int retry = 1;
                        retry <= MOST_RETRIES
                                && !isDown
                                && look.busyFor()
                                        .filter(wait -> wait.compareTo(LONGEST_PAUSE) <= 0)
                                        .isPresent();
                        retry++) {
                    turn.pause(Collections.max(
                            List.of(look.busyFor().orElseThrow(), Duration.ofMillis(500L * retry * retry))));
                    look = turn.await(start.apply(pictures.get(i)));
                }
                isDown |= look.busyFor().isPresent();
                pictureTexts.put(pictures.get(i).key(), look.text());
            }
            return pictureTexts;
        } finally {
            // The last first: a thread that a cancel sets free would send the next that waits.
            Collections.reverse(looks);
            looks.forEach(look -> look.cancel(Cancellation.Reason.CLIENT_GONE));
            threads.shutdown();
        }
    }

    private Look describe(Picture picture, String words, Request request, Cancellation look) {
        if (picture.url().length() / 4 * 3L > MOST_MEGABYTES << 20) {
            return new Look(PictureText.missing("the limit for one is " + MOST_MEGABYTES + " MB"));
        }
        if (look.reason() != null) {
            return new Look(PictureText.missing("the turn was cancelled"));
        }
        Duration patience =
                Collections.min(List.of(PATIENCE, model.profile().connection().timeout()));
        CompletableFuture<Boolean> overdue =
                new CompletableFuture<Boolean>().completeOnTimeout(true, patience.toMillis(), TimeUnit.MILLISECONDS);
        var unused = overdue.thenRun(() -> look.cancel(Cancellation.Reason.CLIENT_GONE));
        DescriptionCall call = new DescriptionCall(model);
        try (MemoryBudget budget = memory.open()) {
            PictureText pictureText = budget.bound(() -> {
                answerer.answer(call.request(picture, words, request.caller().owner()), call, look);
                return call.pictureText()
                        .orElseGet(() -> PictureText.missing(
                                model.fullName() + " took more than " + patience.toSeconds() + " s"));
            });
            remember(picture, request, pictureText.text());
            return new Look(pictureText, call.waitAskedFor());
        } finally {
            overdue.cancel(false);
        }
    }
}
