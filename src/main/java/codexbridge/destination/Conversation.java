package codexbridge.destination;

import codexbridge.config.ProviderFlags;
import codexbridge.json.Json;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import codexbridge.provider.Secrets;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What is remembered of a conversation. It holds none of its text, and no key.
 *
 * @param providers those of its latest launch, the default first
 * @param name its model as Codex asked for it there, which may be a route
 * @param model the same as {@code provider/model}
 * @param host that provider's
 * @param baseUrl what {@code --base-url} gave the first provider, or ""
 * @param keyVariable what {@code --api-key-env} gave it, or ""
 * @param folders those that it has worked in, with a worktree's repository for the worktree
 * @param wasOnScreen whether it has run in the TUI or in an editor, and not only under {@code exec}
 */
public record Conversation(
        List<String> providers,
        String name,
        String model,
        String effort,
        String host,
        String baseUrl,
        String keyVariable,
        List<Path> folders,
        boolean wasOnScreen) {
    /** One that has no record goes on only with a model that these providers are known to have. {@code settings} are those of its last turn. */
    public static Optional<Conversation> olderOne(JsonNode settings, Routing providers) {
        String name = Json.string(settings, "model");
        Stream<String> names =
                Stream.concat(Stream.of(name), providers.active().stream().map(provider -> provider + "/" + name));
        return names.filter(each -> !name.isEmpty()
                        && providers.resolve(each).stream()
                                .limit(1)
                                .anyMatch(model -> providers.routes().containsKey(each) || model.isKnown()))
                .findFirst()
                .map(known ->
                        on(providers, known, Json.string(settings, "effort"), ProviderFlags.NONE, List.of(), false));
    }

    /** One that these providers now serve by this name. {@code flags} are those that they were loaded with. */
    static Conversation on(
            Routing providers,
            String name,
            String effort,
            ProviderFlags flags,
            List<Path> folders,
            boolean wasOnScreen) {
        Model model = providers.resolve(name).get(0);
        Secrets secrets = providers.secrets();
        return new Conversation(
                providers.active(),
                secrets.maskName(name),
                secrets.maskName(model.fullName()),
                effort,
                model.profile().host(),
                secrets.mask(flags.baseUrl()),
                flags.keyVariable(),
                folders,
                wasOnScreen);
    }

    public String provider() {
        return Routing.prefixOf(model);
    }

    /** The route that it was run on, or "". */
    public String route() {
        return ("/" + model).endsWith("/" + name) ? "" : name;
    }

    /** Whether its address can be given again. One that held a secret was not kept whole. */
    public boolean hasWholeAddress() {
        return !baseUrl.contains(Secrets.MASK);
    }

    /** Whether naming these providers leaves it where it is. Naming any others is the user's consent to move it. */
    public boolean staysUnder(List<String> named) {
        return named.isEmpty()
                || named.get(0).equals(provider())
                || (named.contains(provider()) && providers.indexOf(named.get(0)) == 0);
    }

    /** The name under which these providers serve its model, at its address; empty if they do not. */
    public Optional<String> nameIn(Routing others) {
        boolean wasMoved = !baseUrl.isEmpty() && providers.indexOf(provider()) == 0;
        return Stream.of(name, model)
                .filter(each -> others.resolve(each).stream()
                        .limit(1)
                        .anyMatch(served -> served.fullName().equals(model)
                                && served.profile().host().equals(host)
                                && (!wasMoved
                                        || others.secrets()
                                                .mask(served.profile().baseUrl())
                                                .equals(baseUrl))))
                .findFirst();
    }

    /** Its model for a sentence, with the host where a name alone may not tell. */
    public String place() {
        return model + (host.isEmpty() ? "" : " at " + host);
    }
}
