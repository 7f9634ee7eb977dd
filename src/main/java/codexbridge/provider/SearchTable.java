package codexbridge.provider;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A profile's {@code [search]} table: how to ask one service. docs/search.md says what each key means.
 *
 * @param only whether the profile has no models
 * @param service the profile whose table applies instead, or ""
 * @param commandMarks the characters that make a word of the query a command
 * @param site the field of a result that names its site, where its URL is only a redirect; or ""
 * @param html whether titles and texts have HTML's entities
 * @param page null if the service cannot fetch one
 */
public record SearchTable(
        boolean only,
        String service,
        String model,
        String keyHeader,
        Call call,
        List<InQuery> inQuery,
        long longestQuery,
        long mostWords,
        String commandMarks,
        long mostDomains,
        Map<String, Long> ranges,
        List<String> results,
        String site,
        boolean html,
        String answer,
        String error,
        @Nullable Page page) {
    /** The filters that a service takes as words of the query. */
    public enum InQuery {
        DOMAINS,
        SINCE
    }

    /** A POST of {@code body}, or without one a GET with {@code query}. All three may have placeholders. */
    public record Call(String path, JsonNode body, JsonNode query) {
        public boolean uses(String placeholder) {
            return (path + Json.text(body) + Json.text(query)).contains("${" + placeholder + "}");
        }
    }

    /** With {@code retold}, the text is a model's account of the page, and not the page. */
    public record Page(Call call, String text, boolean retold, Map<String, String> requires) {}

    public boolean isThere() {
        return !call.path().isEmpty();
    }

    public boolean takesDomains() {
        return call.uses("domains") || call.uses("domain") || inQuery.contains(InQuery.DOMAINS);
    }

    public boolean takesRecency() {
        return call.uses("range") || call.uses("since") || inQuery.contains(InQuery.SINCE);
    }

    /** Only a page's own text can show that something is not in it. */
    public boolean canFind() {
        return page != null && !page.retold();
    }
}
