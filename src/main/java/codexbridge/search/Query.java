package codexbridge.search;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Printable;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.SearchTable;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One {@code search_query}: what to ask the service, and what to make of its answer. */
final class Query {
    private static final String PROMPT =
            "Search the web for the following, and report what the sources say. Be brief, and keep exact names, versions, dates and figures.\n\n";
    private static final List<String> TEXT_FIELDS =
            List.of("summary", "snippet", "content", "text", "description", "cited_text");
    private static final int LONGEST_URL = 2_000;
    private static final int LONGEST_SNIPPET = 1_500;

    record Hit(String url, String title, String date, String text) {}

    private final SearchClient service;
    private final SearchTable table;
    private final String words;
    private final long days;
    private final AllowedDomains sites;
    private final List<String> remarks = new ArrayList<>();
    private List<Hit> hits = List.of();
    private boolean sawOtherSites;

    Query(SearchClient service, JsonNode command, AllowedDomains limit) {
        this.service = service;
        this.table = service.table();
        this.words = Json.string(command, "q").strip();
        this.days = Math.min(Math.max(0, command.path("recency").asLong()), 36_500);
        this.sites = AllowedDomains.of(command.path("domains")).within(limit);
    }

    List<Hit> hits() {
        return hits;
    }

    /** At most {@code count} results, in about {@code room} bytes. */
    String run(int count, int room) {
        if (words.isEmpty()) {
            return "A search_query needs its words in q.";
        }
        ObjectNode values = values(count);
        JsonNode answer = service.ask(table.call(), values);
        hits = hitsIn(answer, count);
        String heading = "\"" + ResultText.line(words, 200) + "\""
                + remarks.stream().map(remark -> " (" + remark + ")").collect(joining());
        if (hits.isEmpty()) {
            Pages.rejectError(answer, table);
            // A model that cites nothing has answered from memory.
            return "The search for " + heading + " found nothing. Try other words"
                    + (days > 0 || !sites.domains().isEmpty() ? ", or no filter." : ".");
        }
        boolean fromAnySite =
                !sites.domains().isEmpty() && (sawOtherSites || !(values.has("domains") && table.takesDomains()));
        String summary = table.answer().isEmpty() || fromAnySite ? "" : Pages.textAt(answer, table.answer());
        StringBuilder text = new StringBuilder(
                summary.isBlank()
                        ? ""
                        : "A model's summary of these pages:\n" + ResultText.cut(summary.strip(), room / 2) + "\n");
        for (int i = 0; i < hits.size(); i++) {
            Hit hit = hits.get(i);
            String head = "\n" + (i + 1) + ". "
                    + ResultText.line(hit.title().isEmpty() ? AllowedDomains.hostOf(hit.url()) : hit.title(), 200)
                    + (hit.date().isEmpty() ? "" : " (" + ResultText.line(hit.date(), 40) + ")") + "\n" + hit.url()
                    + "\n";
            int left = room - ResultText.size(text + head);
            if (left > 0 || i == 0) {
                text.append(head)
                        .append(ResultText.line(hit.text(), Math.min(LONGEST_SNIPPET, left / (hits.size() - i))))
                        .append('\n');
            }
        }
        return "Results for " + heading + ":\n"
                + ResultText.untrusted(text.toString().strip());
    }

    private ObjectNode values(int count) {
        List<String> all = List.of(words.split("\\s+"));
        String query = all.size() <= table.mostWords() && table.commandMarks().isEmpty()
                ? words
                : all.stream().limit(table.mostWords()).map(this::asText).collect(joining(" "));
        if (all.size() > table.mostWords()) {
            remarks.add("cut to " + table.mostWords() + " words");
        }
        if (query.length() > table.longestQuery()) {
            query = query.substring(0, (int) table.longestQuery() + 1).replaceFirst("(?s)(\\s+\\S*|.)$", "");
            remarks.add("cut to " + table.longestQuery() + " characters");
        }
        ObjectNode values = Json.object().put("count", count);
        String since =
                days == 0 ? "" : LocalDate.now(ZoneOffset.UTC).minusDays(days).toString();
        String range = table.ranges().entrySet().stream()
                .filter(each -> days > 0 && each.getValue() >= days)
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse("");
        if (!sites.domains().isEmpty() && sites.domains().size() <= table.mostDomains()) {
            values.put("domain", sites.domains().size() == 1 ? sites.domains().get(0) : "")
                    .set("domains", Json.array(sites.domains()));
            query = withFilter(
                    query,
                    SearchTable.InQuery.DOMAINS,
                    sites.domains().stream().map(domain -> "site:" + domain).collect(joining(" OR ")));
        }
        String dated = since.isEmpty() ? query : withFilter(query, SearchTable.InQuery.SINCE, "after:" + since);
        if (days > 0
                && dated.equals(query)
                && !table.call().uses("since")
                && !(table.call().uses("range") && !range.isEmpty())) {
            remarks.add("of any age, as this service cannot limit that");
        }
        values.put("query", dated)
                .put("prompt", PROMPT + dated)
                .put("since", since)
                .put("range", range);
        return values.removeIf(value -> value.isTextual() && value.asText().isEmpty());
    }

    private String asText(String word) {
        return table.commandMarks().indexOf(word.charAt(0)) >= 0 ? '"' + word + '"' : word;
    }

    private String plain(String text) {
        return table.html() ? ResultText.withoutEntities(text) : text;
    }

    private String withFilter(String query, SearchTable.InQuery kind, String filter) {
        return table.inQuery().contains(kind) && query.length() + 1 + filter.length() <= table.longestQuery()
                ? query + " " + filter
                : query;
    }

    /** Domains are checked here too, since not every service can. */
    private List<Hit> hitsIn(JsonNode answer, int count) {
        Map<String, Hit> found = new LinkedHashMap<>();
        table.results().stream().flatMap(path -> DottedPath.all(answer, path)).forEach(result -> {
            Hit hit = new Hit(
                    Printable.of(Json.firstString(result, "url", "link", "uri"))
                            .strip()
                            .replace(" ", "%20"),
                    // Some services number their citations there.
                    plain(Json.string(result, "title").replaceFirst("^\\d{1,3}$", "")),
                    Json.firstString(result, "date", "publish_date", "published_date", "publishedDate", "page_age"),
                    TEXT_FIELDS.stream()
                            .map(field -> plain(Json.string(result, field)))
                            .filter(text -> !text.isBlank())
                            .distinct()
                            .collect(joining(" … ")));
            String site =
                    table.site().isEmpty() ? "" : AllowedDomains.hostOf("https://" + Json.string(result, table.site()));
            boolean allowed = sites.allow(hit.url())
                    || (!AllowedDomains.hostOf(hit.url()).isEmpty() && sites.allow("https://" + site));
            sawOtherSites |= !allowed && !hit.url().isEmpty();
            if (allowed && hit.url().length() <= LONGEST_URL) {
                found.merge(
                        hit.url(),
                        hit,
                        (first, more) -> new Hit(
                                first.url(),
                                first.title().isEmpty() ? more.title() : first.title(),
                                first.date().isEmpty() ? more.date() : first.date(),
                                first.text().length() > 4 * LONGEST_SNIPPET
                                                || first.text().contains(more.text())
                                        ? first.text()
                                        : first.text() + " " + more.text()));
            }
        });
        return found.values().stream().limit(count).toList();
    }
}
