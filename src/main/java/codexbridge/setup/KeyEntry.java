package codexbridge.setup;

import codexbridge.base.Printable;
import codexbridge.base.UserError;
import codexbridge.config.Home;
import codexbridge.doctor.Doctor;
import codexbridge.doctor.KeyTrial;
import codexbridge.files.TextFile;
import codexbridge.provider.Credentials;
import codexbridge.provider.Profile;
import java.util.function.Function;

/** Gets a provider's key from the user, and has the provider check it. It stores nothing. */
public record KeyEntry(Context context, String variable, Function<Home, Profile> profile) {
    /** Asks again after a key that will not do, if there is a terminal to ask on. */
    public String obtain() {
        Credentials credentials = profile.apply(context.home()).credentials();
        if (context.interactive() && !credentials.keyUrl().isEmpty()) {
            context.err().println("Make a key at " + Printable.of(credentials.keyUrl()));
        }
        while (true) {
            String typed = context.questions().secret("Paste " + variable + " (it stays hidden)");
            try {
                return checked(cleaned(typed));
            } catch (UserError refused) {
                if (!context.interactive()) {
                    throw refused;
                }
                context.say(String.valueOf(refused.getMessage()));
            }
        }
    }

    private static String cleaned(String typed) {
        // A terminal may put marks round a paste.
        String key = TextFile.plain(typed).replaceAll("\\e\\[20[01]~", "").strip();
        if (key.isEmpty()) {
            throw new UserError("the key is empty, so nothing was stored. Paste it, or pipe it in as one line.");
        }
        if (key.contains("\n")) {
            throw new UserError("that is more than one line, so nothing was stored. Give the key alone.");
        }
        if (!key.chars().allMatch(c -> c >= ' ' && c <= '~')) {
            throw new UserError("the key has a character outside plain ASCII, so nothing was stored. Copy it again.");
        }
        return key;
    }

    private String checked(String key) {
        Profile candidate = profile.apply(context.home().withKey(variable, key));
        if (context.interactive()) {
            context.err().println("Checking it with " + candidate.name() + "...");
        }
        KeyTrial trial = KeyTrial.of(
                candidate, Doctor.Adapters.of(context.home()), context.home().networkEnvironment());
        switch (trial.outcome()) {
            case REFUSED -> throw new UserError("the key was refused, and so was not stored. " + trial.detail());
            case DOUBTFUL -> context.say("warning: the key could not be checked. " + trial.detail());
            case ACCEPTED -> context.say(candidate.name() + " accepts the key.");
        }
        return key;
    }
}
