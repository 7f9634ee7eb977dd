package codexbridge.setup;

import codexbridge.base.Lists;
import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.config.FolderTie;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.Readiness;
import codexbridge.config.Settings;
import codexbridge.config.SpendingFlags;
import codexbridge.files.Folders;
import codexbridge.json.Json;
import codexbridge.launch.SavedState;
import codexbridge.provider.Effort;
import codexbridge.provider.Profile;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Saves the providers of a command that names none: the user's own, or a folder's. Without {@code words}, only the model, effort or
 * fallback that is given changes.
 *
 * @param words {@code NAME[/MODEL]}, and then further names
 * @param force whether to save a model that looks misspelt
 */
public record DefaultsEditor(
        Context context, List<String> words, String model, String effort, List<String> fallback, boolean force) {
    public void saveDefaults() {
        Home home = context.home();
        SavedState state = new SavedState(home.folder(), context::say);
        Settings.Defaults old = home.settings().defaults();
        Settings.Defaults defaults = words.isEmpty() && !old.provider().isEmpty() && changesADetail()
                ? amended(withPick(old, state))
                : named();
        List<Profile> profiles = checked(defaults, old);
        profiles.forEach(Readiness::requireModels);
        if (words.isEmpty()
                && fallback.isEmpty()
                && !effort.isEmpty()
                && defaults.provider().equals(old.provider())
                && defaults.model().equals(old.model())) {
            home.saveDefaultEffort(defaults.effort());
        } else {
            home.saveDefaults(defaults);
        }
        state.forgetChoice(profiles.get(0).name());
        context.say("the default is now " + describe(defaults, profiles.get(0))
                + (defaults.more().isEmpty() ? "" : " in /model"));
        if (!old.effort().isEmpty() && defaults.effort().isEmpty() && effort.isEmpty()) {
            context.say("effort " + old.effort() + " is no longer set. To keep it: `codex-bridge use --effort "
                    + old.effort() + "`");
        }
        if (!old.fallback().isEmpty() && defaults.fallback().isEmpty() && fallback.isEmpty()) {
            context.say("there is no longer a fallback. To keep it: `codex-bridge use --fallback "
                    + String.join(" --fallback ", old.fallback()) + "`");
        }
        sayWhichTieHolds();
        sayProblems(profiles);
    }

    /** With {@code only}, nothing else is reached from the folder. */
    public void tieFolder(boolean only) {
        Home home = context.home();
        FolderTie old =
                home.ties().at(home.projectFolder()).stream().findFirst().orElse(null);
        Settings.Defaults before = old == null ? Settings.Defaults.NONE : old.defaults();
        boolean amends = words.isEmpty() && old != null && (only || changesADetail());
        Settings.Defaults defaults = amends ? amended(before) : named();
        List<Profile> profiles = checked(defaults, before);
        Readiness.requireModels(profiles.get(0));
        boolean wasOnly = home.tie().filter(FolderTie::only).isPresent();
        Path folder = Folders.inRepository(home.projectFolder());
        FolderTie tie = new FolderTie(
                old == null ? folder.toString() : old.written(),
                folder,
                profiles.stream().map(Profile::name).toList(),
                defaults.model(),
                defaults.effort(),
                only || (amends && wasOnly),
                defaults.fallback());
        home.saveTie(tie);
        context.say(folder + " is now tied to " + describe(defaults, profiles.get(0))
                + (tie.only()
                        ? ", and nothing else is reached from it"
                        : wasOnly ? ". Other providers can now be named there; --only forbids that" : ""));
        sayProblems(profiles);
    }

    /** Removes the user's defaults, or with {@code here} the folder's. */
    public void unset(boolean here) {
        Home home = context.home();
        if (!here) {
            if (!home.settings().defaults().equals(Settings.Defaults.NONE)) {
                home.saveDefaults(Settings.Defaults.NONE);
            }
            context.say("there is now no default. `codex-bridge use NAME` saves one.");
        } else if (home.ties().at(home.projectFolder()).isEmpty()) {
            context.say("this folder has no tie of its own.");
        } else {
            home.saveTie(null);
            context.say("the tie of this folder is removed.");
        }
        sayWhichTieHolds();
    }

    private void sayWhichTieHolds() {
        context.home()
                .afresh()
                .tie()
                .ifPresent(tie -> context.say("here, the tie of " + tie.folder() + " to "
                        + String.join(" and ", tie.providers()) + " holds."));
    }

    private void sayProblems(List<Profile> profiles) {
        profiles.stream()
                .flatMap(profile -> Stream.ofNullable(profile.problem()))
                .forEach(context::say);
    }

    private static String describe(Settings.Defaults defaults, Profile first) {
        String id = defaults.model().isEmpty() ? first.defaultModel() : defaults.model();
        return first.name()
                + (id.isEmpty() ? "" : "/" + id)
                + (defaults.effort().isEmpty() ? "" : ", effort " + defaults.effort())
                + (defaults.fallback().isEmpty()
                        ? ""
                        : ", falling back to " + String.join(" and then ", defaults.fallback()))
                + (defaults.more().isEmpty() ? "" : ", with " + String.join(" and ", defaults.more()));
    }

    private List<Profile> checked(Settings.Defaults defaults, Settings.Defaults old) {
        Profiles library = context.home().profiles();
        List<Profile> profiles = Lists.concat(List.of(defaults.provider()), defaults.more()).stream()
                .map(name -> library.load(library.require(name)))
                .toList();
        if (!force && !defaults.equals(old) && (!words.isEmpty() || !model.isEmpty())) {
            checkSpelling(profiles.get(0), defaults.model());
        }
        return profiles;
    }

    /** Refuses what is a slip away from one of the profile's models, unless the provider lists it. Other digits may mean a newer model. */
    private void checkSpelling(Profile profile, String id) {
        String suggestion = id.isEmpty() || profile.declares(id)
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

    /** The model that was last chosen in Codex stays, unless it is another provider's. */
    private Settings.Defaults withPick(Settings.Defaults old, SavedState state) {
        Profiles library = context.home().profiles();
        String inCodex = Json.string(state.choice(old.provider()), "model");
        boolean isOwn = !inCodex.isEmpty()
                && library.load(library.require(old.provider())).declares(inCodex);
        return isOwn ? new Settings.Defaults(old.provider(), inCodex, old.effort(), old.more(), old.fallback()) : old;
    }

    private Settings.Defaults amended(Settings.Defaults old) {
        return new Settings.Defaults(
                old.provider(),
                model.isEmpty() ? old.model() : model,
                effort.isEmpty() ? old.effort() : level(),
                old.more(),
                fallback.isEmpty() ? old.fallback() : spares());
    }

    private Settings.Defaults named() {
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
                level(),
                words.stream()
                        .skip(1)
                        .map(profiles::require)
                        .filter(name -> !name.equals(provider))
                        .distinct()
                        .toList(),
                spares());
    }

    private boolean changesADetail() {
        return !(model + effort).isEmpty() || !fallback.isEmpty();
    }

    private List<String> spares() {
        return SpendingFlags.named(fallback, context.home().profiles());
    }

    private String level() {
        return effort.equals(Effort.DEFAULT) ? "" : effort;
    }
}
