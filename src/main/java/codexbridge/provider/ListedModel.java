package codexbridge.provider;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * One model as its provider describes it.
 *
 * @param usable false if it is known not to chat or not to call tools
 * @param loaded whether a local server has it in memory
 * @param remote whether a local server passes its requests on to a service elsewhere
 * @param facts keys of a {@code [models."ID"]} table
 * @param silentOnNone whether the efforts among them leave open if thinking can be turned off
 * @param ending what is said of its retirement, such as "is retired"; or ""
 */
public record ListedModel(
        String id,
        List<String> aliases,
        boolean usable,
        boolean loaded,
        boolean remote,
        ObjectNode facts,
        boolean silentOnNone,
        String ending) {
    public static final String WINDOW = "context_window";

    private static final Pattern SUFFIX = Pattern.compile("^([^:]++(?::[^:]++){0,3}):[\\w.-]++$");

    public static ListedModel bare(String id) {
        return new ListedModel(id, List.of(), true, false, isCloudName(id), Json.object(), true, "");
    }

    /** Ollama's tags for the models that it runs in its cloud. */
    public static boolean isCloudName(String id) {
        return id.matches(".*:(.*-)?cloud");
    }

    /** The entry that goes by this name, if any. */
    public static Optional<ListedModel> find(List<ListedModel> listing, String name) {
        // Ollama adds a tag, and Gemini a prefix.
        List<String> ids = List.of(name, name + ":latest", name.replaceFirst("^models/", ""));
        return listing.stream()
                .filter(entry -> ids.contains(entry.id))
                .findFirst()
                .or(() -> listing.stream()
                        .filter(entry -> entry.aliases.contains(name))
                        .findFirst())
                .or(() -> Optional.of(withoutSuffix(name))
                        .filter(base -> !base.equals(name))
                        .flatMap(base -> find(listing, base)));
    }

    /** Less a router's last suffix, such as {@code :nitro}, which picks among the hosts of one model. */
    public static String withoutSuffix(String name) {
        return SUFFIX.matcher(name).replaceFirst("$1");
    }

    /** With what a {@code later} answer says of the same model. */
    public ListedModel and(ListedModel later) {
        return new ListedModel(
                id,
                aliases,
                usable && later.usable,
                loaded || later.loaded,
                remote || later.remote,
                Json.merge(facts.deepCopy(), later.facts),
                later.facts.has("efforts") ? later.silentOnNone : silentOnNone,
                ending);
    }

    public ListedModel withWindow(long window) {
        return new ListedModel(
                id, aliases, usable, loaded, remote, facts.deepCopy().put(WINDOW, window), silentOnNone, ending);
    }
}
