package codexbridge.config;

import codexbridge.base.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/**
 * What a command line says of providers. Any text may be "".
 *
 * @param words each {@code NAME} or {@code NAME/MODEL}, the default first
 * @param model as {@code --model} gave it
 */
public record ProviderFlags(
        List<String> words,
        String model,
        String baseUrl,
        String keyVariable,
        boolean noStream,
        String search,
        String vision,
        SpendingFlags spending) {
    public static final ProviderFlags NONE =
            new ProviderFlags(List.of(), "", "", "", false, "", "", SpendingFlags.NONE);

    /** The profile keys that {@code --base-url} and {@code --api-key-env} stand for; either may be "". */
    public static ObjectNode settings(String baseUrl, String keyVariable) {
        ObjectNode settings = Json.object();
        if (!baseUrl.isEmpty()) {
            settings.put("base_url", Variables.literal(baseUrl));
        }
        if (!keyVariable.isEmpty()) {
            if (!Variables.isName(keyVariable) || SecretFinder.isKeyRatherThanVariable(keyVariable)) {
                throw new UserError(
                        "--api-key-env takes the name of a variable, such as MY_API_KEY, and not the key itself.");
            }
            settings.put("api_key", "$" + keyVariable).put("key_optional", false);
        }
        return settings;
    }

    /** A flag with its value; nothing if that is "". */
    public static List<String> flag(String name, String value) {
        return value.isEmpty() ? List.of() : List.of(name, value);
    }

    public List<String> names() {
        return words.stream().map(Routing::prefixOf).toList();
    }

    /** Whether the user has said where work is to go, which is their consent to move a conversation there. */
    public boolean namesDestination(Routing providers) {
        return !words.isEmpty()
                || !baseUrl.isEmpty()
                || providers.routes().containsKey(model)
                || (providers.active().isEmpty() && !model.isEmpty());
    }

    /** The model that a word or {@code --model} names. Throws a {@link UserError} if there are two. */
    public String modelName() {
        String found = model;
        for (int i = 0; i < words.size(); i++) {
            String[] parts = words.get(i).split("/", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                if (!found.isEmpty()) {
                    throw new UserError("two models are named, " + parts[1] + " and " + found + ". Leave one out.");
                }
                // An id that itself begins with a provider's name must not be taken for that provider's.
                found = i > 0 || (parts[1].contains("/") && names().contains(Routing.prefixOf(parts[1])))
                        ? words.get(i)
                        : parts[1];
            }
        }
        return found;
    }

    public ProviderFlags withWords(List<String> others) {
        return new ProviderFlags(others, model, baseUrl, keyVariable, noStream, search, vision, spending);
    }

    /** With this model in the place of any that was named. */
    public ProviderFlags withModel(String name) {
        return new ProviderFlags(names(), name, baseUrl, keyVariable, noStream, search, vision, spending);
    }

    public ProviderFlags withAddress(String url, String variable) {
        return new ProviderFlags(words, model, url, variable, noStream, search, vision, spending);
    }

    public ProviderFlags with(SpendingFlags other) {
        return new ProviderFlags(words, model, baseUrl, keyVariable, noStream, search, vision, other);
    }

    /** The providers and all routes, without search and describer. There may be none. */
    public Routing load(Home home) {
        ObjectNode overrides = settings(baseUrl, keyVariable);
        return RoutingLoader.load(home, names(), modelName(), noStream ? overrides.put("stream", false) : overrides);
    }

    /** With the search service and the describer. */
    public Routing addHelpers(Routing providers, Home home) {
        return VisionLoader.load(home, SearchLoader.load(home, providers, search), vision);
    }

    /** As the flags of a later command. */
    public List<String> asArguments() {
        List<String> flags = new ArrayList<>();
        words.forEach(word -> flags.addAll(flag("--provider", word)));
        flags.addAll(flag("--model", model));
        flags.addAll(flag("--base-url", baseUrl));
        flags.addAll(flag("--api-key-env", keyVariable));
        flags.addAll(noStream ? List.of("--no-upstream-stream") : List.of());
        flags.addAll(
                search.isEmpty()
                        ? List.of()
                        : List.of(search.equals(SearchLoader.OWN) ? "--search" : "--search=" + search));
        flags.addAll(flag("--vision", vision));
        flags.addAll(spending.asArguments());
        return flags;
    }
}
