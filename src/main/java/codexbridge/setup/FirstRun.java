package codexbridge.setup;

import static java.util.Objects.requireNonNull;

import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.ProviderFlags;
import codexbridge.config.Settings;
import codexbridge.provider.Credentials;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** On a terminal, asks for the provider, the addresses and the keys that a launch lacks. Nothing is written before the last answer. */
final class FirstRun {
    /** The home with what was typed, and the flags with a provider that was chosen. */
    record Answered(Home home, ProviderFlags flags) {}

    private final Context context;

    /** By the variable that a profile takes it from. */
    private final Map<String, String> answers = new LinkedHashMap<>();

    private boolean hasOnlyKeys = true;
    private Home home;
    private ProviderFlags flags;

    FirstRun(Context context, ProviderFlags flags) {
        this.context = context;
        this.flags = flags;
        this.home = context.home();
    }

    Answered complete() {
        boolean lackedProvider = new ProviderSetup(home).namesNothing(flags)
                && flags.load(home).resolve(flags.modelName()).isEmpty();
        if (lackedProvider) {
            flags = flags.withWords(List.of(new ProviderMenu(context).choose()));
        }
        for (String name : flags.load(home).active()) {
            Function<Home, Profile> profile =
                    other -> requireNonNull(flags.load(other).profiles().get(name));
            boolean isNew = isBroken(profile.apply(home)) && flags.baseUrl().isEmpty() && askForAddress(name, profile);
            Credentials credentials = profile.apply(home).credentials();
            if (profile.apply(home).lacksKey()
                    || (isNew
                            && !credentials.hasKey()
                            && !credentials.keyVariable().isEmpty()
                            && context.questions().confirm("Does it need an API key?", true))) {
                context.err().println(name + " needs an API key.");
                keep(
                        credentials.keyVariable(),
                        new KeyEntry(context.with(home), credentials.keyVariable(), profile).obtain());
            }
        }
        if (lackedProvider || !answers.isEmpty()) {
            offerToSave(flags.load(home));
        }
        return new Answered(home, flags);
    }

    /** Asks for each variable of the address, and then for the model. Returns whether there was anything to ask. */
    private boolean askForAddress(String name, Function<Home, Profile> profile) {
        Optional<String> unset = home.profiles().unsetVariable(name, "base_url");
        if (unset.isEmpty()) {
            return false;
        }
        hasOnlyKeys = false;
        SetupDialogue dialogue = new SetupDialogue(context);
        context.err().println(name + " needs these for its address and model.");
        for (; unset.isPresent(); unset = home.profiles().unsetVariable(name, "base_url")) {
            String variable = unset.get();
            keep(
                    variable,
                    dialogue.variableOfAddress(
                            variable, answer -> checkAddress(name, home.withKey(variable, answer), profile)));
        }
        String variable = profile.apply(home).models().variable();
        if (profile.apply(home).modelIds().isEmpty() && !variable.isEmpty()) {
            keep(variable, dialogue.modelUnlisted(variable));
        }
        return true;
    }

    private static void checkAddress(String name, Home trial, Function<Home, Profile> profile) {
        if (isBroken(profile.apply(trial))
                && trial.profiles().unsetVariable(name, "base_url").isEmpty()) {
            throw new UserError(String.valueOf(profile.apply(trial).problem()));
        }
    }

    private static boolean isBroken(Profile profile) {
        return profile.problem() != null && !profile.lacksKey();
    }

    private void keep(String variable, String answer) {
        if (!answer.isEmpty()) {
            answers.put(variable, answer);
            home = home.withKey(variable, answer);
        }
    }

    private void offerToSave(Routing providers) {
        String name = providers.active().get(0);
        String what = hasOnlyKeys ? "the key" : "these answers";
        boolean savesAnswers =
                !answers.isEmpty() && context.questions().confirm("Save " + what + " for next time?", true);
        // Under these flags, the name alone would not lead to the same provider.
        boolean savesDefault = home.defaults().provider().isEmpty()
                && flags.baseUrl().isEmpty()
                && flags.keyVariable().isEmpty()
                && context.questions().confirm("Make " + name + " the default provider?", true);
        try {
            if (savesAnswers) {
                answers.forEach(home::saveKey);
                context.say("saved " + what + " in " + home.keyFile());
            }
            if (savesDefault) {
                home.saveDefaults(new Settings.Defaults(
                        name, "", "", List.of(), home.settings().defaults().fallback()));
                context.say("next time, `codex-bridge` is enough. `codex-bridge use` changes the default.");
            }
        } catch (UserError unwritable) {
            context.say(unwritable.getMessage() + " This launch goes on without that.");
        }
    }
}
