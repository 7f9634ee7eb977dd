package codexbridge.cli;

import codexbridge.config.Home;
import codexbridge.provider.Credentials;
import codexbridge.setup.Context;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "logout",
        description = "Remove a provider's stored API key.",
        footer = {"  codex-bridge logout deepseek"})
final class LogoutCommand extends BaseCommand implements Callable<Integer> {

    @Parameters(paramLabel = "NAME", description = "The provider.")
    String name = "";

    LogoutCommand(Context context) {
        super(context);
    }

    @Override
    public Integer call() {
        Home home = context.home();
        String provider = home.profiles().require(name);
        String variable = LoginCommand.variableOf(home.profiles().load(provider));
        context.say(
                home.removeKey(variable)
                        ? "removed " + variable + " from " + home.keyFile()
                        : home.keyFile() + " has no " + variable + ".");
        Credentials left = home.afresh().profiles().load(provider).credentials();
        if (left.hasKey()) {
            context.say(provider + " still has a key, from " + left.keyOrigin() + ".");
        }
        return 0;
    }
}
