package codexbridge.server;

import static java.util.stream.Collectors.joining;

import codexbridge.turn.Failure;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table of routes, each of which also answers below {@code /v1}. */
enum Route {
    CREATE_RESPONSE("POST", "/responses"),
    WEB_SOCKET("GET", "/responses"),
    COMPACT("POST", "/responses/compact"),
    GET_RESPONSE("GET", "/responses/{id}"),
    DELETE_RESPONSE("DELETE", "/responses/{id}"),
    SEARCH("POST", "/alpha/search"),
    MAKE_PICTURE("POST", "/images/generations"),
    EDIT_PICTURE("POST", "/images/edits"),
    LIST_MODELS("GET", "/models"),
    GET_MODEL("GET", "/models/{id}"),
    HEALTH("GET", "/health");

    private final String method;
    private final String path;

    Route(String method, String path) {
        this.method = method;
        this.path = path;
    }

    String path() {
        return path;
    }

    static @Nullable Route find(String method, String path) {
        for (Route route : values()) {
            if (route.path.equals(path) && route.method.equals(method)) {
                return route;
            }
        }
        return null;
    }

    static Failure unknown(String path) {
        return Failure.refused(
                Stream.of(values()).anyMatch(route -> route.path.equals(path)) ? 405 : 404,
                "unknown_route",
                Stream.of(values())
                        .map(route -> route.method + " /v1" + route.path)
                        .collect(joining(", ", "there is no such route. This server has ", ".")));
    }
}
