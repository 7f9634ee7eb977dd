package codexbridge.cli;

import codexbridge.files.UserError;
import codexbridge.json.Json;
import codexbridge.provider.Listed;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.provider.Traits;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "models",
        description = "List the models of providers: those in the profile, then the provider's own list.",
        footerHeading = Common.EXAMPLES,
        footer = {"  codex-bridge models --provider deepseek", "  codex-bridge models --provider ollama --json"})
final class ModelsCommand implements Callable<Integer> {
    private final Context context;

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Mixin
    Common common = new Common();

    ModelsCommand(Context context) {
        this.context = context;
    }

    @Override
    public Integer call() {
        Routing providers = AdapterFactory.withDemo(providerOptions.load(context.home(), true));
        ArrayNode models = Json.array();
        for (Profile named : providers.activeProfiles()) {
            Profile profile = named.withListing(listOf(named));
            for (String id : Stream.concat(
                            profile.modelIds().stream(),
                            profile.listing().stream().map(Listed::id))
                    .distinct()
                    .toList()) {
                Model model = profile.model(id);
                models.add(describe(model.fullName(), model)
                        .put("source", profile.modelIds().contains(id) ? "profile" : "provider"));
            }
        }
        providers
                .routes()
                .keySet()
                .forEach(route -> models.add(
                        describe(route, providers.resolve(route).get(0)).put("source", "route")));
        if (json) {
            context.out().println(Json.text(Json.object().set("models", models)));
        } else {
            context.printTable(Stream.concat(
                            Stream.of(List.of("MODEL", "WINDOW", "PICTURES", "EFFORTS", "FROM")),
                            models.valueStream().map(ModelsCommand::row))
                    .toList());
        }
        return 0;
    }

    /** A failed look-up is only a warning when the profile has models of its own. */
    private List<Listed> listOf(Profile profile) {
        try {
            return profile.modelLists().isEmpty() && !profile.modelIds().isEmpty()
                    ? List.of()
                    : new AdapterFactory(context).discovery().list(profile.requireUsable());
        } catch (Failure | UserError failure) {
            String message = "the model list of " + profile.name() + " cannot be read: " + failure.getMessage();
            if (profile.modelIds().isEmpty()) {
                throw new UserError(message);
            }
            context.say(message);
            return List.of();
        }
    }

    private static ObjectNode describe(String name, Model model) {
        Traits.Price price = model.traits().price();
        return Json.object()
                .put("id", name)
                .put("provider", model.profile().name())
                .put("model", model.id())
                .put("context_window", model.traits().contextWindow())
                .put("output_ceiling", model.traits().outputCeiling())
                .put("vision", model.hasKnownVision() ? Boolean.valueOf(model.mayHaveVision()) : null)
                .<ObjectNode>set(
                        "price",
                        price == null
                                ? null
                                : Json.object()
                                        .put("input", price.input())
                                        .put("cached", price.cached())
                                        .put("output", price.output()))
                .set("efforts", Json.array(model.efforts()));
    }

    private static List<String> row(JsonNode model) {
        return List.of(
                Json.string(model, "id"),
                model.path("context_window").asText("?"),
                model.path("vision").isNull() ? "?" : model.path("vision").asBoolean() ? "yes" : "no",
                String.join(",", Json.strings(model.path("efforts"))),
                Json.string(model, "source"));
    }
}
