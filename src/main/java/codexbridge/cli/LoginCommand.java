package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.provider.Credentials;
import codexbridge.provider.Profile;
import codexbridge.setup.Context;
import codexbridge.setup.KeyEntry;
import codexbridge.setup.ProviderMenu;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "login",
        description = "Check a provider's API key, and store it.",
        footer = {"  codex-bridge login deepseek", "  pass show deepseek | codex-bridge login deepseek"})
final class LoginCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(
            paramLabel = "NAME",
            arity = "0..1",
            description = "The provider. The key is asked for unseen, or read from a pipe.")
    String name = "";

    LoginCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        if (name.isEmpty() && !context.interactive()) {
            throw new UserError("name the provider, as in:\n  codex-bridge login deepseek");
        }
        Home home = context.home();
        String provider = name.isEmpty()
                ? new ProviderMenu(context).choose()
                : home.profiles().require(name);
        String variable = variableOf(home.profiles().load(provider));
        String key = new KeyEntry(context, variable, other -> other.profiles().load(provider)).obtain();
        home.saveKey(variable, key);
        context.say("saved " + variable + " in " + home.keyFile());
        String inEnvironment = context.environment().getOrDefault(variable, "").strip();
        if (!inEnvironment.isEmpty() && !inEnvironment.equals(key)) {
            context.say("warning: the environment has another " + variable
                    + ", which comes first. Remove it with: unset " + variable);
        }
        context.say(
                home.profiles().load(provider).search().only()
                        ? "use it with: codex-bridge run --search=" + provider
                        : "start with: codex-bridge " + provider);
        return 0;
    }

    /** Throws a {@link UserError} for a provider that has no key to store. */
    static String variableOf(Profile profile) {
        Credentials credentials = profile.credentials();
        if (profile.forwardsLogin()) {
            throw new UserError(profile.name() + " uses Codex's own login. Run `codex login` or `codex logout`.");
        }
        if (credentials.keyVariable().isEmpty() || profile.connection().auth() == Profile.Auth.NONE) {
            throw new UserError(
                    credentials.hasKey()
                            ? profile.name() + " takes its key from " + credentials.keyOrigin()
                                    + ". To store one instead, set api_key = \"$MY_KEY\" in its profile."
                            : profile.name() + " takes no key. Start it with: codex-bridge " + profile.name());
        }
        return credentials.keyVariable();
    }
}
