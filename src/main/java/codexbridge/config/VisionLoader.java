package codexbridge.config;

import static java.util.Objects.requireNonNullElseGet;

import codexbridge.base.UserError;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.List;

/** Finds the model that is to describe pictures. */
public final class VisionLoader {
    public static final String OFF = "off";

    private VisionLoader() {}

    /** {@code flag} is {@code NAME[/MODEL]}, {@link #OFF}, or "" if there is no flag. */
    public static Routing load(Home home, Routing providers, String flag) {
        String wanted = flag.isEmpty() ? home.settings().vision() : flag;
        if (wanted.equals(OFF)) {
            return providers;
        }
        try {
            return providers.describingWith(find(wanted, providers, home.profiles()));
        } catch (UserError unfit) {
            String cause = providers.secrets().mask(String.valueOf(unfit.getMessage()));
            throw flag.isEmpty()
                    ? home.settings().error(List.of("vision"), cause)
                    : new UserError("--vision: " + cause);
        }
    }

    /** A provider that is in use keeps the address and the key that flags gave it. */
    private static Model find(String wanted, Routing providers, Profiles library) {
        if (SecretFinder.looksLikeKey(wanted)) {
            throw new UserError(
                    "this looks like a key. Name a model as NAME/MODEL, and store the key with `codex-bridge login NAME`.");
        }
        String name = library.require(Routing.prefixOf(wanted));
        Profile profile = Readiness.requireModels(
                requireNonNullElseGet(providers.profiles().get(name), () -> library.load(name)));
        return Routing.modelOf(profile, wanted.endsWith("/") ? name : wanted);
    }
}
