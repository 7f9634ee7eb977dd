package codexbridge.cli.args;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.codex.CodexArguments;
import codexbridge.config.BuiltInProfiles;
import codexbridge.config.Home;
import codexbridge.config.Profiles;
import codexbridge.config.RoutingLoader;
import codexbridge.config.SearchLoader;
import codexbridge.config.VisionLoader;
import codexbridge.doctor.Check;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Protocol;
import codexbridge.provider.Routing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Answers the shells' completion scripts from the command model and the user's profiles, so that they cannot drift. It uses no network. */
public record Completer(CommandShape root, Home home) {
    public static final String COMMAND = "__complete";
    /** The script that calls it, by shell. */
    public static final Map<String, String> SCRIPTS =
            Map.of("bash", "codex-bridge.bash", "zsh", "_codex-bridge", "fish", "codex-bridge.fish");

    /** Tells the script to complete a path instead. */
    private static final List<String> PATHS = List.of(":files");

    /** Those of Codex's commands that people type. */
    private static final List<String> CODEX_COMMANDS = List.of("exec", "resume", "fork", "review");

    /** {@code words} follow the program's name; the last is the one being typed. */
    public List<String> candidates(List<String> words) {
        List<String> split = new ArrayList<>();
        // Both "--flag value" and "--flag=value" become two words.
        words.forEach(word -> split.addAll(word.startsWith("--") ? List.of(word.split("=", 2)) : List.of(word)));
        String typed = split.isEmpty() ? "" : split.remove(split.size() - 1);
        List<String> before = new ShortForms(home)
                .withCommand(split, List.copyOf(root.subcommands().keySet()));
        if (before.contains("--")) {
            return PATHS;
        }

        CommandShape command = root;
        for (String word : before) {
            command = command.subcommands().getOrDefault(word, command);
        }
        CommandShape.Flag option = before.isEmpty() ? null : command.flag(before.get(before.size() - 1));
        boolean wantsValue = option != null
                && (option.least() > 0
                        || (option.most() > 0 && words.get(words.size() - 1).contains("=")));
        List<String> all =
                option != null && wantsValue ? values(option.longest(), before, typed) : words(command, before, typed);
        String last = words.isEmpty() ? "" : words.get(words.size() - 1);
        String prefix = last.substring(0, last.length() - typed.length());
        return all.equals(PATHS)
                ? all
                : all.stream()
                        .filter(word -> word.startsWith(typed))
                        .distinct()
                        .map(word -> prefix + word)
                        .toList();
    }

    private List<String> words(CommandShape command, List<String> before, String typed) {
        List<String> flags =
                command.flags().stream().map(CommandShape.Flag::longest).toList();
        if (typed.startsWith("-")) {
            return flags;
        }
        if (command.name().equals(root.name())) {
            // With nothing typed, the providers would bury the commands.
            return Stream.of(
                            List.copyOf(root.subcommands().keySet()),
                            new ShortForms(home).hasDefault() ? CODEX_COMMANDS : List.<String>of(),
                            typed.isEmpty() ? List.<String>of() : providerWords(typed))
                    .flatMap(List::stream)
                    .toList();
        }
        if (!command.subcommands().isEmpty()) {
            return List.copyOf(command.subcommands().keySet());
        }
        boolean atName = before.get(before.size() - 1).equals(command.name());
        String parameter = command.parameter();
        if (command.name().equals("remove")) {
            return atName ? home.profiles().own() : flags;
        }
        if (command.name().equals(ShortForms.RUN) && before.stream().noneMatch(CodexArguments::isCommand)) {
            return atName ? Lists.concat(providerWords(typed), CODEX_COMMANDS) : Lists.concat(CODEX_COMMANDS, flags);
        }
        if (command.name().equals("use")
                || (atName && (parameter.equals("NAME") || command.flag("--provider") != null))) {
            return providerWords(typed);
        }
        return switch (parameter) {
            case "COMMAND" ->
                List.copyOf((atName ? root : root.subcommands().getOrDefault(before.get(before.size() - 1), root))
                        .subcommands()
                        .keySet());
            case "SHELL" -> atName ? SCRIPTS.keySet().stream().sorted().toList() : flags;
            default -> flags;
        };
    }

    /** Names; after a slash, that provider's models. */
    private List<String> providerWords(String typed) {
        Profiles profiles = home.profiles();
        String word = Routing.prefixOf(typed);
        try {
            return typed.contains("/")
                    ? profiles.load(profiles.require(word)).modelIds().stream()
                            .map(id -> word + "/" + id)
                            .toList()
                    : profiles.namesAndAliases();
        } catch (UserError unknown) {
            return List.of();
        }
    }

    private List<String> values(String option, List<String> before, String typed) {
        try {
            return switch (option) {
                case "--provider", "--from" -> home.profiles().names();
                case "--model" -> providers(before).shortNames();
                case "--effort" -> efforts(providers(before));
                case "--search" ->
                    Stream.of(
                                    BuiltInProfiles.SEARCH_SERVICES,
                                    home.profiles().names().stream()
                                            .filter(name -> SearchLoader.canSearch(home.profiles(), name))
                                            .toList(),
                                    List.of(SearchLoader.OFF))
                            .flatMap(List::stream)
                            .toList();
                case "--vision", "--fallback" -> Lists.append(providerWords(typed), VisionLoader.OFF);
                case "--wire" -> Protocol.NAMES;
                case "--only" ->
                    Check.ids().stream()
                            .map(id -> typed.substring(0, typed.lastIndexOf(',') + 1) + id)
                            .toList();
                case "--api-key-env", "--pass-env" ->
                    home.environment().keySet().stream().sorted().toList();
                case "--output", "--log", "--log-bodies" -> PATHS;
                default -> List.of();
            };
        } catch (UserError brokenConfiguration) {
            return List.of();
        }
    }

    private static List<String> efforts(Routing providers) {
        List<Model> models = providers.resolve(providers.defaultName());
        return models.isEmpty() ? Effort.LADDER : models.get(0).efforts();
    }

    private Routing providers(List<String> before) {
        List<String> names = new ArrayList<>();
        String model = "";
        for (int i = 0; i + 1 < before.size(); i++) {
            switch (before.get(i)) {
                case "--provider", "--from" -> names.add(before.get(i + 1));
                case "--model", "-m" -> model = before.get(i + 1);
                default -> {
                    if (i == 0 && !before.contains("--provider")) {
                        home.profiles().named(Routing.prefixOf(before.get(1))).ifPresent(names::add);
                    }
                }
            }
        }
        return RoutingLoader.load(home, names, model, Json.object());
    }
}
