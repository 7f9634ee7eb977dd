package codexbridge.search;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;

/** The domains that results must come from; none means any. */
record AllowedDomains(List<String> domains) {
    static AllowedDomains of(JsonNode list) {
        return new AllowedDomains(Json.strings(list).stream()
                .map(domain -> domain.strip()
                        .toLowerCase(Locale.ROOT)
                        .replaceFirst("^(https?://|site:)?(\\*\\.)?", "")
                        .replaceFirst("(?s)[/\\s].*", ""))
                .filter(domain -> !domain.isEmpty())
                .distinct()
                .toList());
    }

    /** The host of a web address, or "" for any other text. */
    static String hostOf(String url) {
        if (!url.matches("(?i)https?://[^\\s/?#\\\\]++([/?#]\\S*)?")) {
            return "";
        }
        String authority = url.split("[/?#]", 4)[2];
        return authority
                .substring(authority.lastIndexOf('@') + 1)
                .replaceFirst(":\\d{0,5}$", "")
                .toLowerCase(Locale.ROOT);
    }

    boolean allow(String url) {
        return !hostOf(url).isEmpty() && cover(hostOf(url));
    }

    /** These, as far as the user's {@code limit} allows them; else that limit. */
    AllowedDomains within(AllowedDomains limit) {
        List<String> allowed = domains.stream().filter(limit::cover).toList();
        return allowed.isEmpty() ? limit : new AllowedDomains(allowed);
    }

    private boolean cover(String host) {
        return domains.isEmpty() || domains.stream().anyMatch(domain -> ("." + host).endsWith("." + domain));
    }
}
