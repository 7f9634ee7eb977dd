package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.RoutingLoader;
import codexbridge.config.Settings;
import codexbridge.json.Json;
import codexbridge.launch.SavedState;
import codexbridge.provider.Effort;
import codexbridge.provider.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "use",
        description = "Save the default provider, model and effort.",
        customSynopsis = "codex-bridge use NAME[/MODEL] [NAME...] [--effort LEVEL]",
        footer = {"  codex-bridge use deepseek", "  codex-bridge use deepseek/deepseek-flash claude --effort high"})
final class UseCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(
            paramLabel = "NAME",
            description = "The default provider, or NAME/MODEL; then further providers for Codex's /model.")
    List<String> words = new ArrayList<>();

    @Option(names = "--effort", paramLabel = "LEVEL", description = "How hard to think. Alone, it changes only that.")
    String effort = "";

    UseCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        ProviderOptions.checkEffort(effort);
        Home home = context.home();
        Settings.Defaults old = home.settings().defaults();
        Settings.Defaults defaults = chosen(old, effort.equals(Effort.DEFAULT) ? "" : effort);
        List<Profile> profiles = Stream.concat(Stream.of(defaults.provider()), defaults.more().stream())
                .map(name -> home.profiles().load(home.profiles().require(name)))
                .toList();
        SavedState state = new SavedState(home.folder(), context::say);
        if (words.isEmpty()
                && !effort.isEmpty()
                && defaults.provider().equals(old.provider())
                && defaults.model().equals(old.model())) {
            home.saveDefaultEffort(defaults.effort());
        } else {
            home.saveDefaults(defaults);
        }
        state.forgetChoice(profiles.get(0).name());
        String model = defaults.model().isEmpty() ? profiles.get(0).defaultModel() : defaults.model();
        context.say("the default is now " + profiles.get(0).name() + (model.isEmpty() ? "" : "/" + model)
                + (defaults.effort().isEmpty() ? "" : ", effort " + defaults.effort())
                + (defaults.more().isEmpty() ? "" : ", with " + String.join(" and ", defaults.more()) + " in /model"));
        profiles.stream()
                .flatMap(profile -> Stream.ofNullable(profile.problem()))
                .forEach(context::say);
        return 0;
    }

    private Settings.Defaults chosen(Settings.Defaults old, String level) {
        if (words.isEmpty() && !effort.isEmpty() && !old.provider().isEmpty()) {
            String inCodex =
                    Json.string(new SavedState(context.home().folder(), context::say).choice(old.provider()), "model");
            // The model that was last chosen in Codex stays, unless it is another provider's.
            boolean isOwn = !inCodex.isEmpty()
                    && RoutingLoader.load(context.home(), List.of(), "", Json.object())
                            .activeProfiles()
                            .get(0)
                            .modelIds()
                            .contains(inCodex);
            return new Settings.Defaults(old.provider(), isOwn ? inCodex : old.model(), level, old.more());
        }
        if (words.isEmpty() && !context.interactive()) {
            throw new UserError("name the provider, as in:\n  codex-bridge use deepseek");
        }
        String[] first = (words.isEmpty() ? FirstRun.chooseProvider(context) : words.get(0)).split("/", 2);
        if (words.stream().skip(1).anyMatch(word -> word.contains("/"))) {
            throw new UserError(
                    "only the first provider can have a model. Name the others alone; /model lists their models.");
        }
        Profiles profiles = context.home().profiles();
        String provider = profiles.require(first[0]);
        return new Settings.Defaults(
                provider,
                first.length == 2 ? first[1] : "",
                level,
                words.stream()
                        .skip(1)
                        .map(profiles::require)
                        .filter(name -> !name.equals(provider))
                        .distinct()
                        .toList());
    }
}
