package codexbridge.testing;

import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.sse;

import codexbridge.provider.Refusal;

/** OpenAI as plain Codex meets it when a plan runs out: no WebSocket, one step in code mode, and then the limit. */
final class StockOpenAi implements Dialect {
    @Override
    public View check(Provider.Seen request) {
        if (!request.body().isObject()) {
            throw new Refusal(426, "No WebSocket");
        }
        if (request.body().findValuesAsText("call_id").contains("c1")) {
            throw new Refusal(
                    429,
                    json("{error: {type: 'usage_limit_reached', message: 'The usage limit has been reached'}}")
                            .toString());
        }
        return new View();
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return sse(
                "{type: 'response.output_item.done', item: {type: 'reasoning', id: 'rs_1', summary: [], encrypted_content: 'gAAAAopenai'}}",
                "{type: 'response.output_item.done', item: {type: 'custom_tool_call', call_id: 'c1', name: 'exec', input: 'text(\"mari\" + \"gold\")'}}",
                "{type: 'response.completed', response: {id: 'r'}}");
    }

    @Override
    public boolean takesGets() {
        return true;
    }
}
