package codexbridge.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import codexbridge.provider.SearchTable;
import java.util.List;
import java.util.Locale;

/** The keys of a {@code [search]} table. docs/search.md says what each means. */
final class SearchKeys {
    private SearchKeys() {}

    static SearchTable read(Table search) {
        SearchTable.Page page = search.table(
                "page",
                keys -> new SearchTable.Page(
                        call(keys), keys.text("text"), keys.flag("retold", false), keys.each("requires", Table::text)));
        List<String> results = search.texts("results");
        return new SearchTable(
                search.flag("only", false),
                search.text("service"),
                search.text("model"),
                search.get("key_header", ProfileKeys.HEADER).asText().toLowerCase(Locale.ROOT),
                call(search),
                search.choices("in_query", SearchTable.InQuery.class, List.of()),
                requireNonNullElse(search.count("longest_query"), 2_000L),
                requireNonNullElse(search.count("most_words"), 2_000L),
                search.text("command_marks"),
                requireNonNullElse(search.count("most_domains"), 20L),
                search.each("ranges", (ranges, name) -> requireNonNull(ranges.count(name))),
                results.isEmpty() ? List.of("results") : results,
                search.text("site"),
                search.flag("html", false),
                search.text("answer"),
                search.text("error"),
                page.call().path().isEmpty() ? null : page);
    }

    private static SearchTable.Call call(Table keys) {
        return new SearchTable.Call(keys.text("path"), keys.fields("body"), keys.fields("query"));
    }
}
