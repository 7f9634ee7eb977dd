package codexbridge.server;

import static java.util.Objects.requireNonNullElse;

import codexbridge.gateway.Gateway;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.RequestLog;
import codexbridge.json.Json;
import codexbridge.provider.Routing;
import codexbridge.responses.read.Caller;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import codexbridge.usage.Totals;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.undertow.server.HttpServerExchange;
import io.undertow.util.Methods;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** The adapter on a socket. */
public final class Server {
    /** Below the base URL, where a launch has Codex send what it would otherwise send to OpenAI. */
    public static final String NOT_OURS = "/not-for-openai";

    /** The routes that end in an id. A model's may have slashes. */
    private static final Pattern WITH_ID = Pattern.compile("/responses/(?!compact$|input_tokens$)[^/]+|/models/.+");

    private final Gateway gateway;
    private final Access access;
    private final RunningTurns turns;
    private final Listener listener;

    private interface Work {
        void answer(JsonNode body, Caller caller, SseRecipient client, Cancellation cancellation);
    }

    /** With no {@code keys}, any local program may call. */
    public Server(Gateway gateway, Listener listener, List<String> keys) {
        this.gateway = gateway;
        this.access = new Access(keys);
        this.turns = new RunningTurns(gateway);
        this.listener = listener;
        listener.serve(this::handle);
    }

    /** What a client is given as its base URL. */
    public String baseUrl() {
        return listener.baseUrl();
    }

    public static String baseUrl(String host, int port) {
        return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + port + "/v1";
    }

    public List<PromptCaches.HourSaving> hourSavings() {
        return gateway.caches().hourSavings();
    }

    public Routing providers() {
        return gateway.providers();
    }

    public Totals totals() {
        return gateway.log().totals();
    }

    public RequestLog log() {
        return gateway.log();
    }

    public LearnedSettings lessons() {
        return gateway.lessons();
    }

    /** Refuses new turns, lets running ones finish for up to {@code patience}, and ends the rest with an error. */
    public void drain(Duration patience) {
        turns.drain(patience);
    }

    /** Ends all turns at once, and closes the socket. */
    public void stop() {
        drain(Duration.ZERO);
        listener.close();
        gateway.close();
    }

    private void handle(HttpServerExchange exchange) throws Exception {
        try {
            String whole = exchange.getRequestPath()
                    .substring(exchange.getRequestPath().startsWith("/v1/") ? "/v1".length() : 0);
            int idStart = WITH_ID.matcher(whole).matches() ? whole.indexOf('/', 1) + 1 : whole.length();
            String id = whole.substring(idStart).replace("%2F", "/").replace("%2f", "/");
            String path = id.isEmpty() ? whole : whole.substring(0, idStart) + "{id}";
            String method = (exchange.getRequestMethod().equals(Methods.HEAD)
                            ? Methods.GET
                            : exchange.getRequestMethod())
                    .toString();
            Route route = Route.find(method, path);
            access.requireNoBrowser(exchange);

            if (path.startsWith(NOT_OURS)) {
                // A 426 makes Codex go straight to HTTP, where it shows the reason.
                throw Failure.refused(
                        method.equals("GET") && path.endsWith("/responses") ? 426 : 400,
                        "invalid_prompt",
                        "this conversation belongs to OpenAI, and codex-bridge will not send it there unasked. Fork it to go on with your provider.");
            }
            Caller caller = route == Route.HEALTH
                    ? new Caller("", Map.of(), false)
                    : access.admit(exchange, route == Route.WEB_SOCKET);
            if (route == null) {
                throw Route.unknown(path);
            }
            serve(route, id, exchange, caller);
        } catch (RuntimeException | StackOverflowError thrown) {
            turns.refuse(new SseRecipient(exchange), thrown);
        }
    }

    private void serve(Route route, String id, HttpServerExchange exchange, Caller caller) throws Exception {
        switch (route) {
            case CREATE_RESPONSE -> post(exchange, caller, gateway::respond);
            case COMPACT -> post(exchange, caller, gateway::compact);
            case SEARCH, MAKE_PICTURE, EDIT_PICTURE ->
                post(
                        exchange,
                        caller,
                        (json, same, client, cancellation) ->
                                client.answer(200, gateway.answerTool(route.path(), json, caller, cancellation)));
            case GET_RESPONSE -> fromStore(exchange, () -> gateway.store().retrieve(caller, id));
            case DELETE_RESPONSE -> fromStore(exchange, () -> gateway.store().delete(caller, id));
            case WEB_SOCKET -> SocketSession.accept(exchange, caller, turns);
            case LIST_MODELS -> SseRecipient.answerNow(exchange, 200, new ModelObjects(gateway.providers()).all());
            case GET_MODEL -> SseRecipient.answerNow(exchange, 200, new ModelObjects(gateway.providers()).one(id));
            case HEALTH -> {
                turns.requireOpen();
                SseRecipient.answerNow(exchange, 200, Json.object().put("status", "ok"));
            }
        }
    }

    private void post(HttpServerExchange exchange, Caller caller, Work work) {
        turns.requireOpen();
        RequestBodies.requireWithinLimit(exchange.getRequestContentLength());
        SseRecipient.dispatch(exchange, turns.threads(), client -> {
            Cancellation cancellation = new Cancellation();
            turns.run(client, cancellation, () -> {
                try (RequestBodies.Body body = turns.bodies()
                        .read(
                                exchange.getInputStream(),
                                exchange.getRequestContentLength(),
                                caller.header("content-encoding"))) {
                    body.serve(json -> work.answer(json, caller, client, cancellation));
                }
                client.finish();
            });
        });
    }

    /** A stored response may be large, so it is not opened on the thread that moves everyone's bytes. */
    private void fromStore(HttpServerExchange exchange, Supplier<ObjectNode> answer) {
        if (requireNonNullElse(exchange.getQueryParameters().get("stream"), List.of())
                .contains("true")) {
            throw Failure.badRequest("a stored response cannot be streamed again. Ask without stream=true.");
        }
        SseRecipient.dispatch(
                exchange,
                turns.threads(),
                client -> turns.run(client, new Cancellation(), () -> client.answer(200, answer.get())));
    }
}
