package codexbridge.bench;

import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A conversation of one-word turns with 128 tools, each of which names only the response before it. */
final class StoredChain {
    static final int TURNS = 1_000;
    private static final Pattern ID = Pattern.compile("resp_\\w+");

    /** What each turn took. */
    final double[] millis = new double[TURNS];

    StoredChain(Http http) throws IOException {
        ObjectNode request =
                object("{model: 'bench/m', input: 'Next', stream: false}").set("tools", Workload.tools(128));
        for (int turn = 0; turn < TURNS; turn++) {
            byte[] body = request.toString().getBytes(UTF_8);
            ByteArrayOutputStream answer = new ByteArrayOutputStream();
            long start = System.nanoTime();
            boolean ok = http.exchange("POST /v1/responses", "program", body, answer);
            millis[turn] = (System.nanoTime() - start) / 1e6;
            Matcher id = ID.matcher(answer.toString(UTF_8));
            if (!ok || !id.find()) {
                throw new IllegalStateException("turn " + turn + " failed: " + answer.toString(UTF_8));
            }
            request.put("previous_response_id", id.group());
        }
    }

    /** The median of the hundred turns from this one on. */
    double medianFrom(int turn) {
        return Arrays.stream(millis, turn, turn + 100).sorted().toArray()[50];
    }
}
