package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** What a simulated provider does with a request that it has accepted. */
public sealed interface Move {
    record Call(String name, String arguments) {}

    /** A well-formed answer in the provider's own format. The thinking is shown only if the request turns it on. */
    record Say(String thinking, String text, List<Call> calls) implements Move {}

    /** Anything at all, written by the test. */
    non-sealed interface Raw extends Move {
        void write(HttpExchange exchange) throws IOException, InterruptedException;
    }

    static Say say(String text) {
        return new Say("Time to answer.", text, List.of());
    }

    static Say onlyThinking(String thought) {
        return new Say(thought, "", List.of());
    }

    static Say calls(Call... calls) {
        return new Say("A tool will help.", "", List.of(calls));
    }

    static Say calling(String name, String arguments) {
        return calls(new Call(name, json(arguments).toString()));
    }

    static Call shell(String command) {
        return new Call(
                "exec_command", object("{login: false}").put("cmd", command).toString());
    }

    static Call patch(String file, String from, String to) {
        return new Call(
                "apply_patch",
                object("{}")
                        .put(
                                "input",
                                "*** Begin Patch\n*** Update File: " + file + "\n@@\n-" + from + "\n+" + to
                                        + "\n*** End Patch")
                        .toString());
    }

    static Raw stream(String body) {
        return status(200, body, "Content-Type", "text/event-stream");
    }

    /** Says nothing for as long as the test runs. */
    static Raw silence() {
        return exchange -> new CountDownLatch(1).await();
    }

    static Raw error(int status, String message) {
        return status(
                status,
                object("{}").set("error", object("{}").put("message", message)).toString());
    }

    static Raw status(int status, String body, String... headers) {
        return exchange -> {
            for (int i = 0; i < headers.length; i += 2) {
                exchange.getResponseHeaders().add(headers[i], headers[i + 1]);
            }
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
        };
    }

    /** Sends {@code first}, then only comments until {@code finish} completes with the rest. A hang-up cancels {@code finish}. */
    static Raw holding(String first, CompletableFuture<String> finish) {
        return exchange -> {
            try {
                stream(first).write(exchange);
                while (!finish.isDone()) {
                    exchange.getResponseBody().write(": keep-alive\n\n".getBytes(UTF_8));
                    exchange.getResponseBody().flush();
                    Thread.sleep(50);
                }
                exchange.getResponseBody().write(finish.join().getBytes(UTF_8));
            } catch (IOException hungUp) {
                finish.cancel(false);
            }
        };
    }
}
