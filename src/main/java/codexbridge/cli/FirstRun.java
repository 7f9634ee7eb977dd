package codexbridge.cli;

import static java.util.Objects.requireNonNull;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.Settings;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** On a terminal, asks for the provider and the keys that a launch lacks. Nothing is written before the last answer. */
final class FirstRun {
    private static final int COLUMNS = 4;

    private final Context context;
    private final ProviderOptions options;
    private final Map<String, String> keys = new LinkedHashMap<>();
    private Home home;

    FirstRun(Context context, ProviderOptions options) {
        this.context = context;
        this.options = options;
        this.home = context.home();
    }

    /** The home with the keys that were typed. A provider that was chosen is added to the options. */
    Home complete() {
        boolean lackedProvider = options.namesNothing(home) && !options.namesRoute(home);
        if (lackedProvider) {
            options.names.add(chooseProvider(context));
        }
        for (String name : options.load(home, false).active()) {
            Function<Home, Profile> profile = other ->
                    requireNonNull(options.load(other, false).profiles().get(name));
            if (profile.apply(home).lacksKey()) {
                askForKey(name, profile);
            }
        }
        if (lackedProvider || !keys.isEmpty()) {
            offerToSave(options.load(home, false));
        }
        return home;
    }

    /** Offers the providers whose keys are set, then the rest. */
    static String chooseProvider(Context context) {
        Profiles profiles = context.home().profiles();
        List<String> ready = ProviderOptions.withKeys(profiles);
        List<String> all = Lists.union(ready, profiles.names());
        list(context, "Providers whose key is set:", all, 0, ready.size());
        list(
                context,
                ready.isEmpty() ? "Providers (demo needs no key):" : "Others (demo needs no key):",
                all,
                ready.size(),
                all.size());
        return context.questions()
                .ask("Which provider (number or name)", ready.isEmpty() ? "" : ready.get(0), answer -> {
                    if (answer.matches("\\d*")
                            && !all.contains(answer)
                            && numbered(all, answer).isEmpty()) {
                        throw new UserError("Type a number from 1 to " + all.size() + ", or a name.");
                    }
                    Profile chosen = profiles.load(numbered(all, answer).orElseGet(() -> profiles.require(answer)));
                    if (chosen.search().only()) {
                        throw new UserError(chosen.name() + " only searches, and has no models.");
                    }
                    if (chosen.problem() != null && !chosen.lacksKey()) {
                        throw new UserError(chosen.problem());
                    }
                    return chosen.name();
                });
    }

    /** The choice that a number from 1 stands for. */
    static Optional<String> numbered(List<String> choices, String answer) {
        int number = answer.matches("\\d{1,4}") ? Integer.parseInt(answer) : 0;
        return number >= 1 && number <= choices.size() ? Optional.of(choices.get(number - 1)) : Optional.empty();
    }

    private static void list(Context context, String heading, List<String> names, int from, int to) {
        StringBuilder text = new StringBuilder(from == to ? "" : heading + "\n");
        for (int i = from; i < to; i++) {
            boolean endsLine = (i - from) % COLUMNS == COLUMNS - 1 || i == to - 1;
            text.append(String.format(Locale.ROOT, endsLine ? "%3d %s\n" : "%3d %-15s", i + 1, names.get(i)));
        }
        context.err().print(text);
    }

    private void askForKey(String name, Function<Home, Profile> profile) {
        String variable = profile.apply(home).credentials().keyVariable();
        context.err().println(name + " needs an API key.");
        String key = new KeyEntry(context.with(home), variable, profile).obtain();
        keys.put(variable, key);
        home = home.withKey(variable, key);
    }

    private void offerToSave(Routing providers) {
        String name = providers.active().get(0);
        boolean savesKeys = !keys.isEmpty() && context.questions().confirm("Save the key for next time?", true);
        // Under these flags, the name alone would not lead to the same provider.
        boolean savesDefault = home.settings().defaults().provider().isEmpty()
                && options.baseUrl.isEmpty()
                && options.keyVariable.isEmpty()
                && context.questions().confirm("Make " + name + " the default provider?", true);
        try {
            if (savesKeys) {
                keys.forEach(home::saveKey);
                context.say("saved the key in " + home.keyFile());
            }
            if (savesDefault) {
                home.saveDefaults(new Settings.Defaults(name, "", "", List.of()));
                context.say("next time, `codex-bridge run` is enough. `codex-bridge use` changes the default.");
            }
        } catch (UserError unwritable) {
            context.say(unwritable.getMessage() + " This launch goes on without that.");
        }
    }
}
