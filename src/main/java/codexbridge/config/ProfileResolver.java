package codexbridge.config;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Fills in one profile's variables, and notes the first thing that keeps it from being used. */
final class ProfileResolver {
    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern HEADER_VALUE = Pattern.compile("[\\t\\x20-\\x7E]*");

    private final String name;
    private final ObjectNode written;
    private final Variables variables;
    private final Set<String> secrets = new HashSet<>();
    private @Nullable String problem;
    private boolean lacksKey;

    ProfileResolver(String name, ObjectNode written, Variables variables) {
        this.name = name;
        this.written = written;
        this.variables = variables;
    }

    Profile resolve() {
        String baseUrl = written.path("scripted").asBoolean() ? "" : baseUrl();
        Variables.Expansion key = key();
        Map<String, String> headers = table("headers");
        headers.forEach((header, value) -> {
            if (!HEADER_NAME.matcher(header).matches()
                    || !HEADER_VALUE.matcher(value).matches()) {
                note("the header \"" + header
                        + "\" has a character that HTTP does not allow. Use plain ASCII on one line.");
            }
        });
        String thinking =
                variables.expand(Json.string(written, "thinking")).text().toLowerCase(Locale.ROOT);
        if (!List.of("", "enabled", "disabled").contains(thinking)) {
            note(Json.string(written, "thinking") + " must be enabled or disabled, or not be set.");
        }
        Credentials credentials = new Credentials(key.text(), key.origin(), headers, table("query"), secrets);
        String model = variables.expand(Json.string(written, "model")).text();
        return new Profile(name, written, baseUrl, model, thinking, credentials, problem, lacksKey);
    }

    private String baseUrl() {
        Variables.Expansion url = variables.expand(Json.string(written, "base_url"));
        if (url.unset() != null) {
            note("it has no address. " + variables.howToSet(url.unset()) + ", or pass --base-url.");
        } else if (url.text().isEmpty()) {
            note("it has no address. Set base_url in its profile, or pass --base-url.");
        } else {
            checkUrl(url.text());
        }
        return url.text();
    }

    private void checkUrl(String url) {
        try {
            URI uri = new URI(url);
            if (!url.matches("(?i)https?://[^/?#:].*") || uri.getPort() > 65_535) {
                throw new URISyntaxException(url, "not HTTP");
            }
            if (uri.getRawUserInfo() != null) {
                secrets.add(uri.getRawUserInfo());
                note(
                        "its base URL holds a user name or password. Put an Authorization header under [headers] instead.");
            }
            for (String parameter : requireNonNullElse(uri.getRawQuery(), "").split("&", -1)) {
                String[] pair = parameter.split("=", 2);
                if (pair.length == 2 && Credentials.isSecretName(pair[0])) {
                    secrets.add(pair[1]);
                }
            }
        } catch (URISyntaxException e) {
            note("its base URL is not a web address. Write it like https://api.example.com/v1.");
        }
    }

    private Variables.Expansion key() {
        Profile.Auth auth = Profile.choice(written, "auth", Profile.Auth.KEY);
        if (auth == Profile.Auth.FORWARD && !List.of("responses", "azure").contains(Json.string(written, "wire"))) {
            note("auth = \"forward\" needs wire = \"responses\": a caller's login goes to no other kind of provider.");
        }
        boolean keyed = auth == Profile.Auth.KEY || auth == Profile.Auth.OAUTH;
        Variables.Expansion key = variables.expandKey(keyed ? Json.string(written, "api_key") : "");
        if (key.unset() != null && !written.path("key_optional").asBoolean()) {
            lacksKey = problem == null;
            note("it has no API key. " + variables.howToSet(key.unset()) + ".");
        } else if (!HEADER_VALUE.matcher(key.text()).matches()) {
            note("the key from " + key.origin() + " has a line break or a character outside ASCII. Copy it again.");
        }
        keepSecret(key);
        return key;
    }

    private Map<String, String> table(String table) {
        Map<String, String> resolved = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> field : written.path(table).properties()) {
            String text = field.getValue().asText();
            Variables.Expansion value = variables.expand(text);
            if (value.unset() != null) {
                note(table + "." + field.getKey() + " has no value. " + variables.howToSet(value.unset()) + ".");
            }
            if (Credentials.isSecretName(field.getKey()) || Credentials.isSecretName(Variables.firstIn(text))) {
                keepSecret(value);
            }
            resolved.put(field.getKey(), value.text());
        }
        return resolved;
    }

    private void keepSecret(Variables.Expansion value) {
        secrets.addAll(value.values());
        secrets.add(value.text().replaceFirst("^(Bearer|Basic) +", ""));
        secrets.remove("");
    }

    private void note(String what) {
        if (problem == null) {
            problem = "provider " + name + " cannot be used: " + what;
        }
    }
}
