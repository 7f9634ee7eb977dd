package codexbridge.testing;

import static codexbridge.testing.Vocabulary.each;
import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.provider.Refusal;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A llama.cpp server that renders each request under a vendor's real chat template, and refuses what that raises. */
public final class TemplateDialect implements Dialect, AutoCloseable {
    public final List<String> prompts = new CopyOnWriteArrayList<>();

    private final Dialect chat = new ChatDialect(ChatRules.LLAMACPP);
    private final Process node;

    public TemplateDialect(String template) throws IOException {
        this.node = new ProcessBuilder(
                        "node", "src/test/resources/templates/render.js", System.getProperty("templates.dir"), template)
                .redirectErrorStream(true)
                .start();
    }

    @Override
    public void close() {
        node.destroy();
    }

    private synchronized JsonNode render(JsonNode request) {
        try {
            node.outputWriter(UTF_8).append(request.toString()).append('\n').flush();
            return Vocabulary.parse(node.inputReader(UTF_8).readLine());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public View check(Provider.Seen request) {
        JsonNode rendered = render(request.body());
        if (!rendered.has("prompt")) {
            throw new Refusal(
                    500, "Error: Jinja Exception: " + rendered.get("raised").asText());
        }
        prompts.add(rendered.get("prompt").asText());
        // A template with no tool role gets results as the user's text, which the usual rules would refuse.
        ObjectNode body = request.body().deepCopy();
        if (!each(body.get("messages"), "/role").contains("tool")) {
            body.get("messages").forEach(message -> {
                if (((ObjectNode) message).remove("tool_calls") != null) {
                    ((ObjectNode) message).put("content", "(a call)");
                }
            });
        }
        return chat.check(new Provider.Seen(request.target(), request.headers(), body));
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return chat.answer(request, view, say);
    }
}
