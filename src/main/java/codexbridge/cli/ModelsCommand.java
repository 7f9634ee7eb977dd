package codexbridge.cli;

import codexbridge.adapter.AdapterFactory;
import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.config.Readiness;
import codexbridge.json.Json;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Model;
import codexbridge.provider.ModelSettings;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import codexbridge.setup.Context;
import codexbridge.setup.ProviderSetup;
import codexbridge.terminal.TextTable;
import codexbridge.turn.Failure;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "models",
        description = "List a provider's models.",
        customSynopsis = "codex-bridge models [NAME] [OPTIONS]",
        footer = {
            "  codex-bridge models deepseek",
            "  codex-bridge models openrouter --filter claude",
            "  codex-bridge models ollama --json"
        })
final class ModelsCommand extends BaseCommand implements Callable<Integer> {

    @Mixin
    ProviderOptions providerOptions = new ProviderOptions();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(names = "--filter", paramLabel = "TEXT", description = "List only the models whose name has this in it.")
    String filter = "";

    @Option(names = "--all", description = "Also list those that Codex cannot use, such as speech models.")
    boolean all;

    ModelsCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Routing providers = AdapterFactory.withDemo(
                new ProviderSetup(context.home()).providers(providerOptions.flags(context, new HelperOptions()), true));
        ArrayNode models = Json.array();
        for (Profile named : providers.activeProfiles()) {
            Profile profile = named.withListing(listOf(named));
            List<String> ids = profile.listing().stream().map(ListedModel::id).toList();
            for (String id : Lists.union(profile.modelIds(), ids)) {
                Model model = profile.model(id);
                models.add(
                        describe(model.fullName(), model).put("source", profile.declares(id) ? "profile" : "provider"));
            }
        }
        providers
                .routes()
                .keySet()
                .forEach(route -> models.add(
                        describe(route, providers.resolve(route).get(0)).put("source", "route")));
        String standard = providers.resolve(providers.defaultName()).stream()
                .findFirst()
                .map(Model::fullName)
                .orElse("");
        String marked = providers.routes().containsKey(providers.defaultName()) ? providers.defaultName() : standard;
        models.forEach(model ->
                ((ObjectNode) model).put("default", Json.string(model, "id").equals(marked)));
        models.removeIf(
                model -> !Json.string(model, "id").toLowerCase(Locale.ROOT).contains(filter.toLowerCase(Locale.ROOT)));
        if (json) {
            context.out().println(Json.text(Json.object("models", models)));
            return 0;
        }
        int listed = models.size();
        models.removeIf(model -> !all
                && !model.path("usable").asBoolean()
                && Json.string(model, "source").equals("provider"));
        TextTable table = new TextTable("MODEL", "WINDOW", "PICTURES", "EFFORTS", "FROM").rightAligning(1);
        models.forEach(model -> add(table, model));
        table.print(context.out(), context.interactive());
        if (models.valueStream().anyMatch(model -> model.path("default").asBoolean())) {
            context.out().println(TextTable.DEFAULT_LEGEND);
        }
        if (listed > models.size()) {
            context.say("--all also lists " + (listed - models.size()) + " that cannot chat or call tools.");
        } else if (listed == 0 && !filter.isEmpty()) {
            context.say("no model's name has that in it.");
        }
        return 0;
    }

    /** A failed look-up is only a warning when the profile has models of its own. */
    private List<ListedModel> listOf(Profile profile) {
        try {
            return profile.models().lists().isEmpty() && !profile.modelIds().isEmpty()
                    ? List.of()
                    : context.discovery().list(Readiness.require(profile));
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
        ModelSettings.Price price = model.settings().price();
        ObjectNode json = Json.object()
                .put("id", name)
                .put("provider", model.profile().name())
                .put("model", model.id())
                .put("context_window", model.settings().limits().contextWindow())
                .put("output_ceiling", model.settings().limits().outputCeiling())
                .put("vision", model.settings().abilities().vision())
                .put("usable", model.listed().map(ListedModel::usable).orElse(true))
                .putNull("price");
        if (price != null) {
            json.putObject("price")
                    .put("input", price.input())
                    .put("cached", price.cached())
                    .put("output", price.output());
        }
        return json.set("efforts", Json.array(model.efforts()));
    }

    private static void add(TextTable table, JsonNode model) {
        List<String> efforts = Json.strings(model.path("efforts"));
        table.add(
                Json.string(model, "id") + (model.path("default").asBoolean() ? TextTable.DEFAULT_MARK : ""),
                model.path("context_window").asText("?"),
                model.path("vision").isNull() ? "?" : model.path("vision").asBoolean() ? "yes" : "no",
                efforts.size() > 2
                        ? efforts.get(0) + ".." + efforts.get(efforts.size() - 1)
                        : efforts.isEmpty() ? "-" : String.join(",", efforts),
                Json.string(model, "source"));
    }
}
