package codexbridge.search;

import codexbridge.base.DaemonThreads;
import codexbridge.client.ProviderClient;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.SearchTable;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.usage.Totals;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;

/** Answers the calls of Codex's {@code web.run} tool. Whatever goes wrong is a sentence to the model, so that its turn goes on. */
public final class WebSearch {
    private static final int MOST_COMMANDS = 6;
    private static final int MOST_TOKENS = 10_000;
    /** Codex cuts the middle out of an output of more than four bytes a token. */
    private static final int BYTES_A_TOKEN = 3;
    /** For the sentences round a command's text. */
    private static final int FRAME = 400;

    private static final List<String> PAGE_COMMANDS = List.of("open", "find");

    private final Profile profile;
    private final ProviderClient client;
    private final Pages pages = new Pages();

    public WebSearch(Profile profile, ProviderClient client) {
        this.profile = profile;
        this.client = client;
    }

    public String name() {
        return profile.name();
    }

    /** The model whose tokens a search uses, if it uses any. */
    public Model model() {
        return SearchClient.modelOf(profile);
    }

    /** A request's tools with that tool cut down to what works. */
    public JsonNode fitted(JsonNode tools) {
        return WebTool.fitted(tools, profile.search());
    }

    /** Of {@code request}, only the commands and settings are read: its {@code input} is the user's own words. */
    public ObjectNode answer(
            JsonNode request,
            String owner,
            UnaryOperator<String> mask,
            Cancellation cancellation,
            SearchUsage searchUsage) {
        JsonNode commands = request.path("commands");
        Answering call = new Answering(
                request, owner, mask, new SearchClient(profile, client, cancellation, searchUsage), searchUsage);
        List<Map.Entry<String, JsonNode>> wanted = commands.propertyStream()
                .filter(command -> works(command.getKey(), request))
                .flatMap(command ->
                        command.getValue().valueStream().map(arguments -> Map.entry(command.getKey(), arguments)))
                .toList();
        int budget = BYTES_A_TOKEN
                * Math.min(
                        MOST_TOKENS,
                        Math.max(200, request.path("max_output_tokens").asInt(MOST_TOKENS)));
        int running = Math.min(wanted.size(), Math.max(1, Math.min(MOST_COMMANDS, budget / (3 * FRAME))));
        int share = switch (Json.string(commands, "response_length")) {
            case "short" -> 1;
            case "long" -> 4;
            default -> 2;
        };
        int room = Math.min(MOST_TOKENS * BYTES_A_TOKEN * share / 4, (budget - FRAME) / Math.max(1, running)) - FRAME;
        List<CompletableFuture<String>> parts = wanted.stream()
                .limit(running)
                .map(command -> CompletableFuture.supplyAsync(
                        () -> call.run(
                                command.getKey(), command.getValue(), Math.min(10, 2 + 3 * share), Math.max(100, room)),
                        DaemonThreads.each("search")))
                .toList();
        List<String> texts =
                new ArrayList<>(parts.stream().map(CompletableFuture::join).toList());
        if (wanted.size() > running) {
            texts.add("Only the first " + running + " commands were run. Ask for the others in another call.");
        }
        if (wanted.isEmpty()
                || commands.propertyStream()
                        .anyMatch(command -> !command.getValue().isEmpty() && !works(command.getKey(), request))) {
            texts.add("This tool can do only this: "
                    + (isLive(request) ? WebTool.abilities(profile.search()) : "search_query searches the web.")
                    + " For example: {\"search_query\": [{\"q\": \"words\"}]}");
        }
        String output = String.join("\n\n", texts);
        ObjectNode answer = Json.object()
                .put(
                        "output",
                        mask.apply(output.contains("<untrusted") ? ResultText.WARNING + "\n\n" + output : output));
        answer.putArray("results").addAll(call.results);
        return answer;
    }

    private boolean works(String command, JsonNode request) {
        SearchTable table = profile.search();
        return command.equals("search_query")
                || (PAGE_COMMANDS.contains(command)
                        && isLive(request)
                        && (command.equals("open") ? table.page() != null : table.canFind()));
    }

    /** With {@code web_search = "cached"}, the user wants no site visited. */
    private static boolean isLive(JsonNode request) {
        return !request.at("/settings/external_web_access").equals(BooleanNode.FALSE);
    }

    /** The commands of one call. */
    private final class Answering {
        /** For {@code exec --json}; the model does not see them. */
        final List<JsonNode> results = new CopyOnWriteArrayList<>();

        private final AllowedDomains limit;
        private final String owner;
        private final UnaryOperator<String> mask;
        private final SearchClient service;
        private final SearchUsage searchUsage;

        Answering(
                JsonNode request,
                String owner,
                UnaryOperator<String> mask,
                SearchClient service,
                SearchUsage searchUsage) {
            this.limit = AllowedDomains.of(request.at("/settings/filters/allowed_domains"));
            this.owner = owner;
            this.mask = mask;
            this.service = service;
            this.searchUsage = searchUsage;
        }

        String run(String command, JsonNode arguments, int count, int room) {
            boolean isSearch = command.equals("search_query");
            searchUsage.add(Totals.ofSearch(isSearch ? SearchUsage.SEARCHES : SearchUsage.PAGES));
            try {
                return isSearch ? search(arguments, count, room) : read(command, arguments, room);
            } catch (Failure failure) {
                searchUsage.failed(failure.masked(mask));
                Failure shown = failure.masked(mask);
                String why = name() + ": "
                        + ResultText.line(shown.message().replace(Failure.FIX + shown.advice(), ""), FRAME - 100);
                String advice = shown.advice().isEmpty() ? "" : Failure.FIX + shown.advice();
                results.add(Json.typed("error").put("message", why + advice));
                return (isSearch ? "The search failed." : "The page could not be read.")
                        + " Go on without it, and tell the user if that matters." + advice + "\n"
                        + ResultText.untrusted(why);
            }
        }

        private String search(JsonNode arguments, int count, int room) {
            Query query = new Query(service, arguments, limit);
            String text = query.run(count, room);
            query.hits()
                    .forEach(hit -> results.add(Json.typed("result")
                            .put("url", mask.apply(hit.url()))
                            .put("title", mask.apply(ResultText.line(hit.title(), 200)))));
            return text;
        }

        private String read(String command, JsonNode arguments, int room) {
            String url = Json.string(arguments, "ref_id").strip();
            if (url.length() > 2_000 || !limit.allow(url)) {
                return url.length() > 2_000 || AllowedDomains.hostOf(url).isEmpty()
                        ? "ref_id must be a page's whole URL, beginning with https:// or http://."
                        : "The user allows only these domains: "
                                + ResultText.line(String.join(", ", limit.domains()), FRAME) + ".";
            }
            String pattern = Json.string(arguments, "pattern");
            if (command.equals("open")) {
                return pages.open(
                        service,
                        owner,
                        limit,
                        url,
                        Math.max(1, arguments.path("lineno").asInt()),
                        room - url.length());
            }
            return pattern.isBlank()
                    ? "find needs a pattern."
                    : pages.find(service, owner, limit, url, pattern, room - url.length());
        }
    }
}
