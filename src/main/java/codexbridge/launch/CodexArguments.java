package codexbridge.launch;

import codexbridge.files.UserError;
import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The user's arguments for Codex, read just far enough to see that they keep it on the adapter. They are passed on unchanged. */
public final class CodexArguments {
    private static final Set<String> WITH_VALUE = Set.of(
            "-c",
            "--config",
            "-m",
            "--model",
            "-i",
            "--image",
            "-s",
            "--sandbox",
            "-C",
            "--cd",
            "-a",
            "--ask-for-approval",
            "-o",
            "--output-last-message",
            "--enable",
            "--disable",
            "--add-dir",
            "--env",
            "--color",
            "--output-schema",
            "--thread-source",
            "--remote-auth-token-env",
            "--title",
            "--base",
            "--commit");
    private static final Set<String> BYPASSING_FLAGS =
            Set.of("-p", "--profile", "--ignore-user-config", "--oss", "--local-provider", "--remote", "--cloud");

    /** These talk to a model, but take no profile. */
    private static final Set<String> BYPASSING_COMMANDS = Set.of("app-server", "remote-control");

    /** These take no profile, and need no model. */
    private static final Set<String> STANDALONE_COMMANDS = Set.of(
            "login",
            "logout",
            "plugin",
            "completion",
            "update",
            "doctor",
            "features",
            "help",
            "exec-server",
            "migrate-rollouts");

    private static final Pattern BYPASSING_SETTING = Pattern.compile("profile|model_provider|model_providers(\\."
            + CodexProfile.PROVIDER_ID + "(?!\\.\\w+(_retries|_timeout_ms)$)(\\..*)?)?");

    private final List<String> all;
    private final List<String> words = new ArrayList<>();
    private final Set<String> flags = new HashSet<>();
    private final ObjectNode switchedOn = Json.object();
    private String model = "";
    private String folder = "";

    /** Throws a {@link UserError} for an argument that would bypass the adapter. */
    public CodexArguments(List<String> arguments) {
        this.all = List.copyOf(arguments);
        for (Iterator<String> rest = all.iterator(); rest.hasNext(); ) {
            String argument = rest.next();
            if (argument.equals("--")) {
                break;
            }
            if (argument.startsWith("-") && argument.length() > 1) {
                readOption(argument, rest);
            } else {
                words.add(argument);
            }
        }
        if (BYPASSING_COMMANDS.contains(command())) {
            throw new UserError("`codex " + command()
                    + "` takes no profile, so it would bypass the adapter. Point it at `codex-bridge serve` instead.");
        }
    }

    List<String> all() {
        return all;
    }

    boolean has(String flag) {
        return flags.contains(flag);
    }

    /** The model that the user named to Codex itself, or "". */
    public String model() {
        return model;
    }

    /** The settings that these arguments set to true. */
    JsonNode switchedOn() {
        return switchedOn;
    }

    /** Where Codex is to work. */
    Path folder() {
        return Path.of(folder);
    }

    /** Whether this is a command, such as {@code login}, that runs without the adapter. */
    public boolean isStandalone() {
        return STANDALONE_COMMANDS.contains(command())
                || (command().equals("debug") && !words.contains("prompt-input"));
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

    private void readOption(String argument, Iterator<String> rest) {
        String flag = argument.startsWith("--") ? argument.split("=", 2)[0] : argument.substring(0, 2);
        if (BYPASSING_FLAGS.contains(flag)) {
            throw bypass(flag);
        }
        flags.add(flag);
        String value = argument.substring(flag.length()).replaceFirst("^=", "");
        if (flag.equals(argument) && WITH_VALUE.contains(flag) && rest.hasNext()) {
            value = rest.next();
        }
        if (flag.equals("-m") || flag.equals("--model")) {
            model = value;
        } else if (flag.equals("-C") || flag.equals("--cd")) {
            folder = value;
        } else if (flag.equals("--enable")) {
            Json.child(switchedOn, "features").put(value, true);
        } else if (flag.equals("-c") || flag.equals("--config")) {
            String[] setting = value.split("=", 2);
            String key = setting[0].replaceAll("[\"'\\s]", "");
            if (BYPASSING_SETTING.matcher(key).matches()) {
                throw bypass(flag + " " + key);
            }
            String[] path = key.split("\\.", 2);
            if (path.length == 2 && setting.length == 2 && setting[1].strip().equals("true")) {
                Json.child(switchedOn, path[0]).put(path[1], true);
            }
            if (key.equals("model") && setting.length == 2 && model.isEmpty()) {
                model = setting[1].strip().replaceAll("^[\"']|[\"']$", "");
            }
        }
    }

    private static UserError bypass(String argument) {
        return new UserError("the Codex argument " + argument
                + " would bypass the adapter. Leave it out, and choose the provider with --provider before the --.");
    }
}
