package codexbridge.search;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import codexbridge.base.Caches;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import codexbridge.provider.SearchTable;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.PrimitiveIterator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@code open} and {@code find}. A page comes only from the service: we are outside Codex's sandbox, and could reach local addresses. */
final class Pages {
    private static final String PROMPT =
            "Fetch this page, and give its text as fully and exactly as you can, with nothing of your own: ";
    private static final int MOST_KEPT = 16;
    private static final Duration KEPT_FOR = Duration.ofMinutes(10);
    private static final int LARGEST = 1 << 20;
    /** Longer lines are split, so that every part of a page has a number. */
    private static final int LONGEST_LINE = 400;

    /** {@code addresses} are those that the service says it has read, after any redirect. */
    private record Page(List<String> lines, List<String> addresses) {}

    /** By caller and address, since reading on or finding would otherwise pay for the page again. */
    private final Cache<List<String>, Page> kept = Caches.ofEntries(MOST_KEPT, KEPT_FOR);

    String open(SearchClient service, String owner, AllowedDomains limit, String url, int from, int room) {
        List<String> lines = linesOf(service, owner, limit, url);
        if (from > lines.size()) {
            return url + " has only " + lines.size() + " lines.";
        }
        List<Integer> shown = fitting(IntStream.range(from - 1, lines.size()), lines, room);
        int last = shown.get(shown.size() - 1) + 1;
        return (service.table().canFind() ? url : "A model's account of " + url) + ", lines " + from + " to " + last
                + " of " + lines.size()
                + (last < lines.size() ? " (open it with lineno " + (last + 1) + " for more)" : "") + ":\n"
                + numbered(shown, lines);
    }

    String find(SearchClient service, String owner, AllowedDomains limit, String url, String pattern, int room) {
        List<String> lines = linesOf(service, owner, limit, url);
        String wanted = pattern.toLowerCase(Locale.ROOT);
        IntFunction<String> lower = i -> i < lines.size() ? lines.get(i).toLowerCase(Locale.ROOT) : "";
        // A match may run on into the next part of a line that was split.
        List<Integer> matches = IntStream.range(0, lines.size())
                .filter(i -> {
                    int place = (lower.apply(i) + lower.apply(i + 1)).indexOf(wanted);
                    return place >= 0 && place < lower.apply(i).length();
                })
                .boxed()
                .toList();
        String subject = "\"" + ResultText.line(pattern, 200) + "\"";
        if (matches.isEmpty()) {
            return subject + " is not in the " + lines.size() + " lines of " + url + ".";
        }
        List<Integer> shown = fitting(
                matches.stream()
                        .flatMapToInt(i -> IntStream.rangeClosed(i - 1, i + 2))
                        .filter(i -> i >= 0 && i < lines.size())
                        .distinct(),
                lines,
                room);
        return subject + " is on " + matches.size() + " of the " + lines.size() + " lines of " + url
                + (shown.containsAll(matches) ? "" : "; these are the first") + ":\n" + numbered(shown, lines);
    }

    static String textAt(JsonNode answer, String path) {
        return DottedPath.all(answer, path)
                .filter(JsonNode::isTextual)
                .map(JsonNode::asText)
                .collect(joining());
    }

    /** For an answer without what was asked for, which may say why. */
    static void rejectError(JsonNode answer, SearchTable table) {
        String error = table.error().isEmpty()
                ? ""
                : DottedPath.all(answer, table.error())
                        .flatMap(reason -> reason.isObject() ? reason.valueStream() : Stream.of(reason))
                        .map(JsonNode::asText)
                        .collect(joining(", "));
        if (!error.isEmpty()) {
            throw new Failure(Failure.Kind.PROVIDER_FAULT, error);
        }
    }

    private List<String> linesOf(SearchClient service, String owner, AllowedDomains limit, String url) {
        Page page = Caches.get(kept, List.of(owner, url), () -> fetch(service, url));
        if (!page.addresses().stream().allMatch(limit::allow)) {
            throw Failure.badRequest("it leads to a site that the user does not allow");
        }
        return page.lines();
    }

    private static Page fetch(SearchClient service, String url) {
        SearchTable.Page page = requireNonNull(service.table().page());
        JsonNode answer = service.ask(page.call(), Json.object().put("url", url).put("prompt", PROMPT + url));
        String text = textAt(answer, page.text());
        if (text.isBlank()
                || !page.requires().entrySet().stream()
                        .allMatch(proof -> DottedPath.all(answer, proof.getKey())
                                .anyMatch(value -> value.asText().contains(proof.getValue())))) {
            rejectError(answer, service.table());
            throw new Failure(Failure.Kind.PROVIDER_FAULT, "it got no text from the page");
        }
        String whole = text.length() > LARGEST
                ? text.substring(0, LARGEST) + "\n[The rest of this very long page is left out.]"
                : text;
        List<String> lines = whole.lines()
                .filter(line -> !line.isBlank())
                .flatMap(line -> IntStream.iterate(0, start -> start < line.length(), start -> start + LONGEST_LINE)
                        .mapToObj(start -> line.substring(boundary(line, start), boundary(line, start + LONGEST_LINE))))
                .toList();
        return new Page(
                lines,
                Stream.of("url", "results.url", "reader_result.url", "content.content.url")
                        .flatMap(path -> DottedPath.all(answer, path))
                        .map(JsonNode::asText)
                        .filter(address -> !AllowedDomains.hostOf(address).isEmpty())
                        .toList());
    }

    /** The nearest place to cut a line that is not within a surrogate pair. */
    private static int boundary(String line, int place) {
        return place >= line.length()
                ? line.length()
                : Character.isLowSurrogate(line.charAt(place)) ? place + 1 : place;
    }

    /** The first of these lines that fit in the room, and at least one. */
    private static List<Integer> fitting(IntStream wanted, List<String> lines, int room) {
        List<Integer> shown = new ArrayList<>();
        int left = room;
        for (PrimitiveIterator.OfInt next = wanted.iterator(); next.hasNext() && (left > 0 || shown.isEmpty()); ) {
            int line = next.nextInt();
            left -= ResultText.size(lines.get(line)) + 10;
            if (left > 0 || shown.isEmpty()) {
                shown.add(line);
            }
        }
        return shown;
    }

    private static String numbered(List<Integer> shown, List<String> lines) {
        return ResultText.untrusted(
                shown.stream().map(i -> "L" + (i + 1) + ": " + lines.get(i)).collect(joining("\n")));
    }
}
