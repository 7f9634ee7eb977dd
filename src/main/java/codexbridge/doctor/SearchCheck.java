package codexbridge.doctor;

import static java.util.Objects.requireNonNull;

import codexbridge.json.Json;
import codexbridge.provider.Profile;
import com.fasterxml.jackson.databind.JsonNode;

/** Searches as Codex would, and opens the first result. */
record SearchCheck(TestBench bench) {
    static final String QUERY = "Java programming language documentation";

    Verdict run() {
        Profile service = requireNonNull(bench.providers().searcher());
        Probe.Answer found = bench.live().search("search_query", Json.object().put("q", QUERY));
        if (!errorIn(found).isEmpty()) {
            throw Verdict.failure(
                    errorIn(found), "check the service's key and balance, or name another with --search=SERVICE.");
        }
        JsonNode results = found.response().path("results");
        if (results.isEmpty()) {
            throw Verdict.failure(
                    service.name() + " found nothing for " + Verdict.quote(QUERY),
                    "check [search] in its profile, or name another service with --search=SERVICE.");
        }
        String evidence = service.name() + " gave " + results.size() + " results";
        if (service.search().page() == null) {
            return Verdict.pass(evidence + "; it cannot open pages");
        }
        String problem =
                errorIn(bench.live().search("open", Json.object().put("ref_id", Json.string(results.get(0), "url"))));
        return problem.isEmpty()
                ? Verdict.pass(evidence + " and a page")
                : Verdict.warn(evidence + ", but the first could not be opened: " + problem);
    }

    static String errorIn(Probe.Answer answer) {
        return answer.error() + Json.string(answer.response().path("results").path(0), "message");
    }
}
