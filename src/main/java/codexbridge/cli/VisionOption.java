package codexbridge.cli;

import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.config.VisionLoader;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that has pictures described. */
final class VisionOption {
    @Option(
            names = "--vision",
            paramLabel = "NAME[/MODEL]",
            description = "Have this model describe pictures for one that cannot see; or off.")
    String model = "";

    Routing applyTo(Routing providers, Home home) {
        return VisionLoader.load(home, providers, model);
    }

    /** As {@link #applyTo}, for a command that cannot go on with a describer that lacks its key. */
    Routing usable(Routing providers, Home home) {
        Routing describing = applyTo(providers, home);
        Model describer = describing.describer();
        if (describer != null
                && describer.profile().problem() != null
                && !providers.active().contains(describer.profile().name())) {
            throw new UserError(
                    "pictures cannot be described: " + describer.profile().problem() + "\n--vision off does without.");
        }
        return describing;
    }

    /** As it is given to a later command; empty if it was not given. */
    List<String> flags() {
        return ProviderOptions.flag("--vision", model);
    }
}
