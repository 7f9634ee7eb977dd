package codexbridge.doctor;

import static java.util.stream.Collectors.joining;

import codexbridge.json.Json;
import codexbridge.turn.Envelope;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;
import java.util.Locale;

/** Pastes a picture of a random word, and looks for the word in its description. */
record VisionCheck(TestBench bench) {
    private static final int LETTERS = 6;
    private static final String FIX =
            "check the describer's key and balance, or name a model that sees with --vision NAME/MODEL.";

    Verdict run() {
        String word = TestBench.randomWord().substring(0, LETTERS).toUpperCase(Locale.ROOT);
        Probe probe = bench.blind();
        ObjectNode request = probe.request("");
        request.putArray("input")
                .addObject()
                .put("role", "user")
                .putArray("content")
                .add(Json.typed("input_image")
                        .put(
                                "image_url",
                                "data:image/png;base64," + Base64.getEncoder().encodeToString(WordPicture.png(word))))
                .add(Json.typed("input_text")
                        .put("text", "Which word is in the picture? Reply with it, or with \"none\"."));
        Probe.Answer answer = probe.ask(request);

        String description = answer.items("reasoning").stream()
                .flatMap(item -> Envelope.openPictures(Json.string(item, "encrypted_content")).values().stream())
                .collect(joining());
        if (description.toUpperCase(Locale.ROOT).replaceAll("[^A-Z]", "").contains(word)) {
            return Verdict.pass("the describer read " + Verdict.quote(word) + " in a picture");
        }
        throw Verdict.failure(
                answer.notices().stream()
                        .findFirst()
                        .orElseGet(() -> "the picture shows " + Verdict.quote(word) + ", but its description is "
                                + Verdict.quote(description.replaceFirst("(?s).*?\n\n(.*)\n.*", "$1"))),
                FIX);
    }
}
