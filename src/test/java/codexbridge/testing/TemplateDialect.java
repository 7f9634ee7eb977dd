package codexbridge.testing;

import static codexbridge.testing.Vocabulary.each;
import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.provider.Refusal;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A llama.cpp server that renders each request under a vendor's real chat template, and refuses what that raises. */
public final class TemplateDialect implements Dialect {
    public final List<String> prompts = new CopyOnWriteArrayList<>();

    private final Dialect chat = new ChatDialect(ChatRules.LLAMACPP);
    private final String template;

    public TemplateDialect(String template) {
        this.template = template;
    }

    @Override
    public View check(Provider.Seen request) {
        try {
            Process node = new ProcessBuilder(
                            "node",
                            "src/test/resources/templates/render.js",
                            System.getProperty("templates.dir"),
                            template)
                    .redirectErrorStream(true)
                    .start();
            try (OutputStream in = node.getOutputStream()) {
                in.write(request.body().toString().getBytes(UTF_8));
            }
            String printed = new String(node.getInputStream().readAllBytes(), UTF_8);
            if (node.waitFor() != 0) {
                throw new Refusal(500, "Error: Jinja Exception: " + printed.strip());
            }
            prompts.add(printed);
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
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
