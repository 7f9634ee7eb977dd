package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.provider.Protocol;
import codexbridge.provider.SecretNames;
import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The keys of a profile that say where its provider is.
 *
 * @param problems is told of whatever keeps the provider from being reached
 */
record AddressKeys(Table table, Variables variables, SecretFinder secrets, Consumer<String> problems) {
    private static final ValueShape PROXY = ValueShape.of(
            value -> value.isBoolean() ? !value.asBoolean() : value.isTextual() && !JsonStrings.isBlank(value),
            "an address in quotes, such as \"socks5://127.0.0.1:1080\", or false");

    /** For each wire. The script has none of its own. */
    Map<Protocol, String> baseUrls(boolean scripted, ProfileSources sources) {
        String writtenUrl = withHost(table.text("base_url"), sources);
        Map<String, String> hosts = table.each("hosts", Table::text);
        return table.table("wire_urls", urls -> {
            Map<Protocol, String> all = new EnumMap<>(Protocol.class);
            Map<String, String> expanded = new HashMap<>();
            for (Protocol wire : Protocol.values()) {
                String key = wire.name().toLowerCase(Locale.ROOT);
                String written = wireUrl(writtenUrl, urls.text(key), key, sources.builtIn());
                all.put(wire, scripted ? "" : expanded.computeIfAbsent(written, url -> baseUrl(url, hosts)));
            }
            return all;
        });
    }

    String proxy() {
        Variables.Expansion proxy = variables.expand(table.get("proxy", PROXY).asText());
        if (proxy.unset() != null) {
            problems.accept("its proxy has no address. " + variables.howToSet(proxy.unset()) + ".");
        }
        secrets.mayHold(proxy);
        secrets.literal(proxy.text().replaceFirst("(?s)^(?:\\w+://)?[^:@]*:(.*)@.*|.*", "$1"));
        return proxy.text();
    }

    /** A built-in address with the parts that {@code host} names, as Ollama reads them. */
    private String withHost(String url, ProfileSources sources) {
        String host = variables.expand(table.text("host")).text().replaceAll("^[\"']|[\"'/]+$", "");
        if (host.isEmpty() || !url.equals(Json.string(sources.builtIn(), "base_url"))) {
            return url;
        }
        URI usual = URI.create(url);
        String whole = host.contains("://")
                ? host
                : usual.getScheme() + "://" + host.replaceFirst("^(\\[.*]|[^:/]*)(?=/|$)", "$1:" + usual.getPort());
        // A server that listens on every address is on this machine.
        return Variables.literal(whole.replaceFirst("(?<=://)(0\\.0\\.0\\.0|\\[::]|)(?=[:/]|$)", usual.getHost())
                        .replaceFirst("/v1$", "")
                + usual.getPath());
    }

    /** A built-in address of a wire follows a base URL that the user has moved, so that no key goes to a host which they have replaced. */
    private static String wireUrl(String baseUrl, String written, String wire, JsonNode builtIn) {
        if (written.isEmpty() || !written.equals(Json.string(builtIn.path("wire_urls"), wire))) {
            return written.isEmpty() ? baseUrl : written;
        }
        String usual = Json.string(builtIn, "base_url");
        int shared = usual.lastIndexOf('/', Arrays.mismatch(usual.toCharArray(), written.toCharArray())) + 1;
        String moved = baseUrl.replaceFirst("/+$", "");
        return moved.endsWith(usual.substring(shared))
                ? moved.substring(0, moved.length() - usual.length() + shared) + written.substring(shared)
                : baseUrl;
    }

    private String baseUrl(String written, Map<String, String> hosts) {
        Variables.Expansion url = variables.expand(written);
        secrets.mayHold(url);
        if (url.unset() != null) {
            problems.accept("it has no address. " + variables.howToSet(url.unset()) + ", or pass --base-url.");
        } else if (url.text().isEmpty()) {
            problems.accept("it has no address. Set base_url in its profile, or pass --base-url.");
        } else {
            String[] parts = url.text().split("/", -1);
            if (parts.length > 2) {
                parts[2] = hosts.getOrDefault(parts[2], parts[2]);
            }
            checkUrl(String.join("/", parts));
            return String.join("/", parts);
        }
        return url.text();
    }

    private void checkUrl(String url) {
        try {
            URI uri = new URI(url);
            if (!url.matches("(?i)https?://[^/?#:].*") || uri.getPort() > 65_535 || uri.getPort() == 0) {
                throw new URISyntaxException(url, "not HTTP");
            }
            if (uri.getRawUserInfo() != null) {
                secrets.literal(uri.getRawUserInfo());
                problems.accept(
                        "its base URL holds a user name or password. Put an Authorization header under [headers] instead.");
            }
            for (String parameter : requireNonNullElse(uri.getRawQuery(), "").split("&", -1)) {
                String[] pair = parameter.split("=", 2);
                if (pair.length == 2 && SecretNames.isSecret(pair[0])) {
                    secrets.literal(pair[1]);
                }
            }
        } catch (URISyntaxException e) {
            problems.accept("its base URL is not a web address. Write it like https://api.example.com/v1.");
        }
    }
}
