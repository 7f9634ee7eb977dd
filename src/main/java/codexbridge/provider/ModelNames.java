package codexbridge.provider;

import java.util.Locale;
import java.util.regex.Pattern;

/** Reads a model's id, to which hosts add their own prefixes, dates and versions. */
public final class ModelNames {
    private static final int LONGEST = 200;

    /** The names of OpenAI's models, which Codex has built in. */
    private static final Pattern GPT = Pattern.compile("(?i)(openai/)?((chat)?gpt-|codex-|o\\d($|-)).*");

    private static final Pattern HOSTS_PREFIX = Pattern.compile("^.*[._-](?=claude-|gpt-\\d|gemini-\\d|grok-\\d)");
    private static final Pattern HOSTS_SUFFIX =
            Pattern.compile("([-@]20\\d{6}|-20\\d\\d-\\d\\d-\\d\\d)?(-v\\d)?([:@].*)?$");

    private ModelNames() {}

    /** As the model's maker writes it, in lower case. "" for one that was only distilled from the model that it names. */
    public static String ofMaker(String id) {
        String lower = id.toLowerCase(Locale.ROOT);
        if (lower.length() > LONGEST || lower.contains("distill")) {
            return "";
        }
        String bare = HOSTS_PREFIX
                .matcher(lower.substring(lower.lastIndexOf('/') + 1))
                .replaceFirst("");
        String name = HOSTS_SUFFIX.matcher(bare).replaceFirst("");
        return isClaude(name) ? name.replace('.', '-') : name;
    }

    public static boolean isClaude(String makersName) {
        return makersName.equals("claude") || makersName.startsWith("claude-");
    }

    public static boolean isGpt(String name) {
        return GPT.matcher(name).matches();
    }

    /** Whether this is one of the models that only OpenAI makes servers for. */
    public static boolean isClosedGpt(String id) {
        return isGpt(ofMaker(id)) && !id.contains("oss");
    }
}
