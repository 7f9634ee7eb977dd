package codexbridge.e2e.serve;

import static codexbridge.testing.Vocabulary.parse;
import static codexbridge.testing.Vocabulary.request;
import static codexbridge.testing.Vocabulary.sse;
import static codexbridge.testing.Vocabulary.user;
import static codexbridge.testing.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.testing.Answer;
import codexbridge.testing.Api;
import codexbridge.testing.Machine;
import codexbridge.testing.Move;
import codexbridge.testing.Provider;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The installed server, with its normal heap, under more than it can hold. Whatever it takes on, it ends properly. */
@Tag("slow")
class HeavyLoadIT {
    @RegisterExtension
    final Machine machine = new Machine();

    private final Provider provider = machine.provider("custom");
    private final Machine.Running server = machine.serve("--provider custom");
    private final Api api = server.api();

    @AfterEach
    void memoryNeverRanOut() {
        assertThat(server.err()).doesNotContain("bug=", "OutOfMemory");
        // Only this is large enough to need nearly all that the load had.
        provider.always(view -> Move.say("ok"));
        byte[] largest = ("{\"input\":\"" + "x".repeat(63 << 20) + "\"}").getBytes(UTF_8);
        until("the memory is free again", () -> api.post(largest).text().equals("ok"));
    }

    private void answerLargeWith(Move large) {
        provider.always(view -> view.prompt().equals("small") ? Move.say("ok") : large);
    }

    /** Small turns are sent for as long as the others run. */
    private List<Answer> meanwhile(List<CompletableFuture<Answer>> load) {
        do {
            assertThat(api.post(request(user("small"))).text()).isEqualTo("ok");
        } while (!load.stream().allMatch(CompletableFuture::isDone));
        return load.stream().map(CompletableFuture::join).toList();
    }

    private static void assertEndsOnce(Answer answer) {
        assertThat(answer.body()
                        .lines()
                        .filter(line -> line.startsWith("data: {"))
                        .map(line -> parse(line.substring(6)).isObject()))
                .containsOnly(true);
        assertThat(answer.types().stream().filter(type -> type.matches("completed|incomplete|failed")))
                .hasSize(1);
        assertThat(answer.types()).last().asString().matches("completed|failed");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{content: '%s'}",
                "{reasoning_content: '%s'}",
                "{refusal: '%s'}",
                "{reasoning_details: [{data: '%s'}]}",
                "{tool_calls: [{index: 0, function: {name: 'f', arguments: '%s'}}]}"
            })
    void aStreamOf150MebibytesFails(String delta) {
        byte[] chunk = sse("{choices: [{delta: " + delta.formatted("☕" + "x".repeat(1 << 20)) + "}]}")
                .getBytes(UTF_8);
        answerLargeWith((Move.Raw) exchange -> {
            exchange.sendResponseHeaders(200, 0);
            for (int i = 0; i < 150; i++) {
                exchange.getResponseBody().write(chunk);
            }
        });
        Answer answer = meanwhile(List.of(api.postLater(request()))).get(0);
        assertEndsOnce(answer);
        assertThat(answer.at("/error/message")).contains("larger than 16 MiB");
    }

    @ParameterizedTest
    @ValueSource(ints = {15, 30})
    void sixLargeAnswersAtOnceEachEndProperly(int mebibytes) {
        String text = "☕" + "x".repeat(mebibytes << 20);
        answerLargeWith(
                Move.stream("{\"choices\":[{\"message\":{\"content\":\"" + text + "\"},\"finish_reason\":\"stop\"}]}"));
        meanwhile(Stream.generate(() -> api.postLater(request())).limit(6).toList())
                .forEach(HeavyLoadIT::assertEndsOnce);
        assertThat(api.post(request()).text().equals(text))
                .as("alone, an answer within the limit is whole")
                .isEqualTo(mebibytes < 16);
    }

    static Stream<Arguments> denseBodies() {
        String call = "{\"type\":\"function_call\",\"call_id\":\"a\",\"name\":\"f\",\"arguments\":\"{\\\"a\\\":["
                + "{},".repeat(900_000) + "1]}\"},{\"type\":\"function_call_output\",\"call_id\":\"a\"},";
        return Stream.of(
                Arguments.of("items", "[" + "\"a\",".repeat(1_500_000) + "\"a\"]", "100000 items"),
                Arguments.of("parts", "[{\"content\":[" + "\"a\",".repeat(1_500_000) + "\"a\"]}]", "MiB of memory"),
                Arguments.of("arguments", "[" + call.repeat(8) + "\"a\"]", "MiB of memory"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("denseBodies")
    void fourBodiesOfMillionsOfSmallThingsAreRefused(String kind, String input, String limit) {
        byte[] body = ("{\"input\":" + input + "}").getBytes(UTF_8);
        assertThat(meanwhile(Stream.generate(() -> api.postLater(body)).limit(4).toList()))
                .extracting(Answer::status)
                .isSubsetOf(413, 503);
        assertThat(api.post(body).at("/error/message")).as(kind).contains(limit);
    }

    @Test
    void bodiesAtEachLimitAreServedOrToldToWait() {
        byte[] items = ("{\"input\":[" + "{\"role\":\"user\",\"content\":\"☕ and some words\"},".repeat(99_999)
                        + "\"a\"]}")
                .getBytes(UTF_8);
        byte[] bytes = ("{\"instructions\":\"☕" + "x".repeat(63 << 20) + "\",\"input\":\"a\"}").getBytes(UTF_8);
        List<Answer> answers = meanwhile(Stream.of(items, bytes, items, bytes, items, bytes)
                .map(api::postLater)
                .toList());
        assertThat(answers).extracting(Answer::status).isSubsetOf(200, 503);
        assertThat(List.of(api.post(items).text(), api.post(bytes).text())).containsOnly("ok");
    }

    @ParameterizedTest
    @CsvSource({"true, close", "true, reset", "false, close", "false, reset", "false, close frame"})
    void aSocketThatClosesInMidFrameGivesItsMemoryBack(boolean withinAFragment, String how)
            throws IOException, InterruptedException {
        for (int i = 0; i < 8; i++) {
            try (Socket socket = api.connect()) {
                OutputStream out = socket.getOutputStream();
                assertThat(Api.upgrade(socket).get(0)).contains("101");
                out.write(ByteBuffer.allocate(14)
                        .put((byte) (withinAFragment ? 0x81 : 0x01))
                        .put((byte) 0xFF)
                        .putLong(withinAFragment ? 60 << 20 : 33 << 20)
                        .array());
                out.write(new byte[33 << 20]);
                // The server is to be waiting for more when the end comes.
                Thread.sleep(200);
                out.write(how.equals("close frame") ? new byte[] {(byte) 0x88, (byte) 0x80, 0, 0, 0, 0} : new byte[0]);
                socket.setSoLinger(how.equals("reset"), 0);
            }
        }
        byte[] large = ("{\"input\":\"" + "x".repeat(63 << 20) + "\"}").getBytes(UTF_8);
        // A few tries are allowed for the server to read to the end, but not the minute that a paused upload gets.
        assertThat(Stream.generate(() -> api.post(large).status()).limit(10).anyMatch(status -> status == 200))
                .isTrue();
    }
}
