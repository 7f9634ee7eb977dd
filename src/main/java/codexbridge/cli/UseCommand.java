package codexbridge.cli;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.Readiness;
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
        customSynopsis = "codex-bridge use [NAME[/MODEL] [NAME...]] [OPTIONS]",
        footer = {
            "  codex-bridge use deepseek",
            "  codex-bridge use deepseek/deepseek-flash claude --effort high",
            "  codex-bridge use --unset"
        })
final class UseCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(
            paramLabel = "NAME",
            description = "The default provider, or NAME/MODEL; then further providers for Codex's /model.")
    List<String> words = new ArrayList<>();

    @Option(names = "--effort", paramLabel = "LEVEL", description = "How hard to think. Alone, it changes only that.")
    String effort = "";

    @Option(
            names = {"-m", "--model"},
            paramLabel = "ID",
            description = "The provider's model. Alone, it changes only that.")
    String model = "";

    @Option(names = "--force", description = "Save a model although its name looks misspelt.")
    boolean force;

    @Option(names = "--unset", description = "Remove the defaults.")
    boolean unset;

    UseCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        ProviderOptions.checkEffort(effort);
        Home home = context.home();
        Settings.Defaults old = home.settings().defaults();
        if (unset) {
            return unset(old);
        }
        Settings.Defaults defaults = chosen(old, effort.equals(Effort.DEFAULT) ? "" : effort);
        List<Profile> profiles = Stream.concat(Stream.of(defaults.provider()), defaults.more().stream())
                .map(name -> Readiness.requireModels(
                        home.profiles().load(home.profiles().require(name))))
                .toList();
        if (!force && !defaults.equals(old) && (!words.isEmpty() || !model.isEmpty())) {
            checkSpelling(profiles.get(0), defaults.model());
        }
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
        String id = defaults.model().isEmpty() ? profiles.get(0).defaultModel() : defaults.model();
        context.say("the default is now " + profiles.get(0).name() + (id.isEmpty() ? "" : "/" + id)
                + (defaults.effort().isEmpty() ? "" : ", effort " + defaults.effort())
                + (defaults.more().isEmpty() ? "" : ", with " + String.join(" and ", defaults.more()) + " in /model"));
        if (!old.effort().isEmpty() && defaults.effort().isEmpty() && effort.isEmpty()) {
            context.say("effort " + old.effort() + " is no longer set. To keep it: `codex-bridge use --effort "
                    + old.effort() + "`");
        }
        profiles.stream()
                .flatMap(profile -> Stream.ofNullable(profile.problem()))
                .forEach(context::say);
        return 0;
    }

    private int unset(Settings.Defaults old) {
        if (!words.isEmpty() || !model.isEmpty() || !effort.isEmpty()) {
            throw new UserError(
                    "--unset removes all the defaults, so it stands alone. --effort default removes only the effort.");
        }
        Settings.Defaults none = new Settings.Defaults("", "", "", List.of());
        if (!old.equals(none)) {
            context.home().saveDefaults(none);
        }
        context.say("there is now no default. `codex-bridge use NAME` saves one.");
        return 0;
    }

    /** Refuses what is a slip away from one of the profile's models, unless the provider lists it. Other digits may mean a newer model. */
    private void checkSpelling(Profile profile, String id) {
        String suggestion = id.isEmpty() || profile.modelIds().contains(id)
                ? ""
                : Spelling.suggest(
                        id,
                        profile.modelIds().stream()
                                .filter(known -> known.replaceAll("\\D", "").equals(id.replaceAll("\\D", "")))
                                .toList());
        if (!suggestion.isEmpty()
                && context.discovery()
                        .withLists(List.of(profile))
                        .get(0)
                        .model(id)
                        .listed()
                        .isEmpty()) {
            throw new UserError(id + " is not known as a model of " + profile.name() + "." + suggestion
                    + " If it is right, add --force.");
        }
    }

    private Settings.Defaults chosen(Settings.Defaults old, String level) {
        if (words.isEmpty() && !model.isEmpty() && !old.provider().isEmpty()) {
            return new Settings.Defaults(old.provider(), model, effort.isEmpty() ? old.effort() : level, old.more());
        }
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
        String[] first = (words.isEmpty() ? new ProviderMenu(context).choose() : words.get(0)).split("/", 2);
        if (words.stream().skip(1).anyMatch(word -> word.contains("/"))) {
            throw new UserError(
                    "only the first provider can have a model. Name the others alone; /model lists their models.");
        }
        if (first.length == 2 && !model.isEmpty()) {
            throw new UserError("two models are named, " + first[1] + " and " + model + ". Leave one out.");
        }
        Profiles profiles = context.home().profiles();
        String provider = profiles.require(first[0]);
        return new Settings.Defaults(
                provider,
                first.length == 2 ? first[1] : model,
                level,
                words.stream()
                        .skip(1)
                        .map(profiles::require)
                        .filter(name -> !name.equals(provider))
                        .distinct()
                        .toList());
    }
}
