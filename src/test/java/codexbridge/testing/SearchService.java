package codexbridge.testing;

import static codexbridge.testing.Dialect.require;
import static codexbridge.testing.Vocabulary.json;
import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.net.URLDecoder;
import java.util.List;
import java.util.stream.Stream;

/** A search service, which takes only the path, key and fields that are documented for it. The replies are model-written. */
public record SearchService(String name) implements Dialect {
    public static final String URL = "https://docs.example.com/guide";
    public static final String SNIPPET = "Version 27 is out";
    public static final String PAGE = "# Guide\nIntro.\nThe flag is --frob.\nEnd.";

    /** The path with the fields that it takes, of which the first is required; and the reply. */
    private record Route(String path, String fields, String reply) {}

    private List<Route> routes() {
        return switch (name) {
            case "deepseek" ->
                List.of(
                        new Route(
                                "/v1/tools/search",
                                "query count need_content",
                                "{results: [{title: 'Guide', url: URL, snippet: SNIPPET, date: '2026-12-01'}]}"),
                        new Route("/v1/tools/fetch", "url", "{title: 'Guide', content: PAGE}"));
            case "kimi" ->
                List.of(
                        new Route(
                                "/v1/tools/search",
                                "text_query limit include_content timeout_seconds",
                                "{search_results: [{title: 'Guide', url: URL, snippet: SNIPPET}]}"),
                        new Route("/v1/tools/fetch", "url", "{url: URL, title: 'Guide', markdown: PAGE}"));
            case "glm" ->
                List.of(
                        new Route(
                                "/api/paas/v4/web_search",
                                "search_engine search_query count search_domain_filter search_recency_filter",
                                "{search_result: [{title: 'Guide', link: URL, content: SNIPPET}]}"),
                        new Route(
                                "/api/paas/v4/reader",
                                "url return_format",
                                "{reader_result: {title: 'Guide', content: PAGE}}"));
            case "ollama-cloud" ->
                List.of(
                        new Route(
                                "/api/web_search",
                                "query max_results",
                                "{results: [{title: 'Guide', url: URL, content: SNIPPET}]}"),
                        new Route("/api/web_fetch", "url", "{title: 'Guide', content: PAGE, links: []}"));
            case "tavily" ->
                List.of(
                        new Route(
                                "/search",
                                "query max_results include_domains time_range",
                                "{results: [{title: 'Guide', url: URL, content: SNIPPET}]}"),
                        new Route(
                                "/extract", "urls", "{results: [{url: URL, raw_content: PAGE}], failed_results: []}"));
            case "exa" ->
                List.of(
                        new Route(
                                "/search",
                                "query numResults includeDomains startPublishedDate contents",
                                "{results: [{title: null, url: URL, text: SNIPPET}]}"),
                        new Route("/contents", "urls text", "{results: [{url: URL, text: PAGE}]}"));
            case "brave" ->
                List.of(new Route(
                        "/res/v1/web/search",
                        "q count freshness",
                        "{web: {results: [{title: 'Guide', url: URL, description: SNIPPET}]}}"));
            case "searxng" ->
                List.of(new Route(
                        "/search", "q format time_range", "{results: [{title: 'Guide', url: URL, content: SNIPPET}]}"));
            case "anthropic" ->
                List.of(
                        new Route(
                                "/v1/messages",
                                "max_tokens model messages tools",
                                "{content: [{type: 'web_search_tool_result', content: [{url: URL, title: 'Guide', encrypted_content: 'x'}]}, {type: 'text', text: SNIPPET},"
                                        + " {type: 'web_fetch_tool_result', content: {content: {source: {type: 'text', data: PAGE}}}}], usage: {input_tokens: 700, output_tokens: 30}}"));
            case "gemini" ->
                List.of(
                        new Route(
                                "/v1beta/models/gemini-3.8-flash:generateContent",
                                "contents tools",
                                "{candidates: [{content: {parts: [{text: SNIPPET}, {text: PAGE}]}, groundingMetadata: {groundingChunks: [{web: {uri: URL, title: 'Guide'}}]},"
                                        + " urlContextMetadata: {urlMetadata: [{urlRetrievalStatus: 'URL_RETRIEVAL_STATUS_SUCCESS'}]}}],"
                                        + " usageMetadata: {promptTokenCount: 100, toolUsePromptTokenCount: 600, candidatesTokenCount: 30}}"));
            case "openrouter" ->
                List.of(
                        new Route(
                                "/api/v1/chat/completions",
                                "model messages tools",
                                "{choices: [{message: {content: PAGE, annotations: [{url_citation: {url: URL, title: 'Guide', content: SNIPPET}}]}}], usage: {prompt_tokens: 700, completion_tokens: 30, server_tool_use_details: {tool_calls_executed: 1}}}"));
            default ->
                List.of(new Route(
                        "/v1/responses",
                        "model input tools include store",
                        "{error: null, output: [{type: 'web_search_call', action: {sources: [{type: 'url', url: URL}]}}, {type: 'message', content: [{text: SNIPPET}]}],"
                                + " usage: {input_tokens: 700, output_tokens: 30}}"));
        };
    }

    /** The fields of a request, whether they came as a body or as a query. */
    public static JsonNode fieldsOf(Provider.Seen request) {
        ObjectNode fields = object("{}");
        Stream.of(request.target().split("[?&]"))
                .skip(1)
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> fields.put(pair[0], URLDecoder.decode(pair[1], UTF_8)));
        return request.body().isObject() ? request.body() : fields;
    }

    @Override
    public View check(Provider.Seen request) {
        String header = switch (name) {
            case "exa", "anthropic" -> "x-api-key";
            case "brave" -> "x-subscription-token";
            case "gemini" -> "x-goog-api-key";
            default -> "authorization";
        };
        boolean isBearer = header.equals("authorization");
        Dialect.requireKey(
                name.equals("searxng") || request.header(header).equals((isBearer ? "Bearer " : "") + Provider.KEY));
        require(isBearer || request.header("authorization").isEmpty(), "two keys");
        require(request.body().isObject() != List.of("brave", "searxng").contains(name), "wrong method");
        String fields = routeOf(request).fields();
        Dialect.requireOnly(fieldsOf(request), fields);
        require(fieldsOf(request).has(fields.split(" ", 2)[0]), "a field is missing");
        require(
                !name.equals("deepseek")
                        || request.body().path("query").asText().length() <= 128,
                "query is too long");
        String words = fieldsOf(request).path(fields.split(" ", 2)[0]).asText();
        require(!name.matches("brave|tavily") || words.length() <= 400, "query is too long");
        require(!name.equals("brave") || words.split(" ", -1).length <= 50, "too many words");
        require(!name.equals("searxng") || !words.matches("(.* )?[:!<].*"), "a word was taken for a command");
        require(request.body().path("max_results").asInt() <= 10, "too many results");
        require(
                !name.equals("xai")
                        || request.body().at("/tools/0/filters/allowed_domains").size() <= 5,
                "too many domains");
        return new View();
    }

    @Override
    public String answer(Provider.Seen request, View view, Move.Say say) {
        return json(routeOf(request)
                        .reply()
                        .replaceAll("\\bURL\\b", "'" + URL + "'")
                        .replace("SNIPPET", "'" + SNIPPET + "'")
                        .replace("PAGE", TextNode.valueOf(PAGE).toString()))
                .toString();
    }

    @Override
    public boolean takesGets() {
        return true;
    }

    private Route routeOf(Provider.Seen request) {
        return routes().stream()
                .filter(route -> route.path().equals(request.target().split("\\?", 2)[0]))
                .findFirst()
                .orElseThrow(() -> new Dialect.Refusal(404, "Not Found"));
    }
}
