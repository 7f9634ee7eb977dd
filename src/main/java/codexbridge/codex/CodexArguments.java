package codexbridge.codex;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.json.DottedPath;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.ListIterator;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The user's arguments for Codex, read just far enough to see that they keep it on the adapter. They are passed on unchanged, but for a profile, whose settings go into ours. */
public final class CodexArguments {
    private static final List<String> WITH_VALUE = Lists.words("""
            -c --config -m --model -i --image -s --sandbox -C --cd -a --ask-for-approval -o --output-last-message
            --enable --disable --add-dir --env --color --output-schema --thread-source --remote-auth-token-env
            --title --base --commit -p --profile --local-provider --remote --cyber-access-program --listen
            --startup-client-info --cloud-skills-snapshot --code-mode-host""");
    private static final List<String> COMMANDS = Lists.words("""
            app-server remote-control agents exec e review mcp sandbox debug resume fork queue archive delete
            unarchive migrate-nfs-db""");
    private static final Set<String> BYPASSING_FLAGS =
            Set.of("--ignore-user-config", "--oss", "--local-provider", "--remote", "--cloud");

    /** These take no profile, and need no model. */
    private static final List<String> STANDALONE_COMMANDS = Lists.words("""
            login logout plugin completion update doctor features help exec-server migrate-rollouts""");

    private static final Pattern BYPASSING_SETTING = Pattern.compile("profile|model_provider|model_providers(\\."
            + CodexConfig.PROVIDER_ID + "(?!\\.\\w+(_retries|_timeout_ms)$)(\\..*)?)?");

    private final List<String> given;
    private final List<String> all;
    private final List<String> words = new ArrayList<>();
    private final List<Integer> wordPlaces = new ArrayList<>();
    private final Set<Integer> picturePlaces = new HashSet<>();
    private final Set<String> flags = new HashSet<>();
    private final ObjectNode switchedOn = Json.object();
    private final List<Path> addedFolders = new ArrayList<>();
    private String model = "";
    private String folder = "";
    private String effort = "";
    private String profile = "";
    private String listen = "";
    private boolean setsOpenAiAddress;

    /** Throws a {@link UserError} for an argument that would bypass the adapter. */
    public CodexArguments(List<String> arguments) {
        this.given = List.copyOf(arguments);
        this.all = new ArrayList<>(arguments);
        for (ListIterator<String> rest = all.listIterator(); rest.hasNext(); ) {
            String argument = rest.next();
            int place = given.size() - all.size() + rest.previousIndex();
            if (argument.equals("--")) {
                break;
            }
            if (argument.startsWith("-") && argument.length() > 1) {
                readOption(argument, rest);
                if (argument.matches("-i.*|--image(=.*)?")) {
                    IntStream.rangeClosed(place, given.size() - all.size() + rest.previousIndex())
                            .forEach(picturePlaces::add);
                }
            } else {
                words.add(argument);
                wordPlaces.add(place);
            }
        }
        if (command().equals("remote-control")) {
            throw new UserError(
                    "`codex remote-control` takes no profile, so it would bypass the adapter. Point it at `codex-bridge serve` instead.");
        }
        if (isAppServer() && (!profile.isEmpty() || !listen.matches("|stdio://") || setsOpenAiAddress)) {
            throw new UserError(
                    "app-server runs here only on stdio, and with neither -p nor openai_base_url, which could bypass the adapter. Leave that out.");
        }
    }

    /** Whether the word after this flag of Codex's is its value. */
    public static boolean takesValue(String flag) {
        return WITH_VALUE.contains(flag);
    }

    public static boolean isCommand(String word) {
        return COMMANDS.contains(word) || STANDALONE_COMMANDS.contains(word);
    }

    /** The effort that the user gave to Codex itself, or "". */
    public String effort() {
        return effort;
    }

    /** The user's own Codex profile, or "". */
    public String profile() {
        return profile;
    }

    public List<String> all() {
        return isStandalone() ? given : all;
    }

    public boolean has(String flag) {
        return flags.contains(flag);
    }

    /** The model that the user named to Codex itself, or "". */
    public String model() {
        return model;
    }

    /** The settings that these arguments set to true. */
    public JsonNode switchedOn() {
        return switchedOn;
    }

    /** Where Codex is to work. */
    public Path folder() {
        return Path.of(folder);
    }

    /** Those that it is to work in besides. */
    public List<Path> addedFolders() {
        return List.copyOf(addedFolders);
    }

    /** Whether these turn Codex's memories on. */
    public boolean asksForMemories() {
        return CodexConfig.MEMORY_SWITCHES.stream()
                .anyMatch(key -> DottedPath.get(switchedOn, key).asBoolean());
    }

    /** Whether this is a command, such as {@code login}, that runs without the adapter. */
    public boolean isStandalone() {
        return STANDALONE_COMMANDS.contains(command())
                || Stream.of("--version", "-V", "--help", "-h").anyMatch(this::has)
                || (command().equals("app-server") && words.size() > 1)
                || (command().equals("debug") && !words.contains("prompt-input"));
    }

    /** Whether Codex is to serve an editor on its input and output. */
    public boolean isAppServer() {
        return command().equals("app-server") && !isStandalone();
    }

    /** These arguments in the form that can be rewritten to resume or fork. */
    public ResumeArguments resuming() {
        return new ResumeArguments(given, words, wordPlaces, picturePlaces, flags);
    }

    /** Whether this starts the TUI. */
    public boolean isFullScreen() {
        return !isCommand(command()) || Set.of("resume", "fork", "agents").contains(command());
    }

    public boolean isExec() {
        return Set.of("exec", "e", "review").contains(command());
    }

    /** Whether the conversation will be there to resume. */
    public boolean isSaved() {
        return !has("--ephemeral");
    }

    private String command() {
        return words.isEmpty() ? "" : words.get(0);
    }

    private void readOption(String argument, ListIterator<String> rest) {
        String flag = argument.startsWith("--") ? argument.split("=", 2)[0] : argument.substring(0, 2);
        if (BYPASSING_FLAGS.contains(flag)) {
            throw bypass(flag);
        }
        flags.add(flag);
        String value = argument.substring(flag.length()).replaceFirst("^=", "");
        boolean isProfile = flag.equals("-p") || flag.equals("--profile");
        if (isProfile) {
            rest.remove();
        }
        if (flag.equals(argument) && WITH_VALUE.contains(flag) && rest.hasNext()) {
            value = rest.next();
            if (isProfile) {
                rest.remove();
            }
        }
        if (isProfile) {
            if (!value.matches("\\w[\\w-]*")) {
                throw new UserError(flag + " takes the name of one of your Codex profiles: letters, digits, - and _.");
            }
            profile = value;
        } else if (flag.equals("-m") || flag.equals("--model")) {
            model = value;
        } else if (flag.equals("-C") || flag.equals("--cd")) {
            folder = value;
        } else if (flag.equals("--add-dir")) {
            addedFolders.add(Path.of(value));
        } else if (flag.equals("--listen")) {
            listen = value;
        } else if (flag.equals("--enable")) {
            Json.child(switchedOn, "features").put(value, true);
        } else if (flag.equals("-c") || flag.equals("--config")) {
            readSetting(flag, value.split("=", 2));
        }
    }

    private void readSetting(String flag, String[] setting) {
        String key = setting[0].replaceAll("[\"'\\s]", "");
        if (BYPASSING_SETTING.matcher(key).matches()) {
            throw bypass(flag + " " + key);
        }
        String value = setting.length == 2 ? setting[1].strip().replaceAll("^[\"']|[\"']$", "") : "";
        setsOpenAiAddress |= key.equals("openai_base_url");
        String[] path = key.split("\\.", 2);
        if (path.length == 2 && value.equals("true")) {
            Json.child(switchedOn, path[0]).put(path[1], true);
        } else if (key.equals(CodexConfig.MODEL) && model.isEmpty()) {
            model = value;
        } else if (key.equals(CodexConfig.EFFORT)) {
            effort = value;
        }
    }

    private static UserError bypass(String argument) {
        return new UserError("the Codex argument " + argument
                + " would bypass the adapter. Leave it out, and choose the provider with --provider.");
    }
}
