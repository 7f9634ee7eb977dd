package codexbridge.cli.args;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import codexbridge.codex.CodexArguments;
import codexbridge.config.BuiltInProfiles;
import codexbridge.config.Home;
import codexbridge.config.SearchLoader;
import codexbridge.provider.Routing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.stream.Stream;

/** Spells the short forms of a command line out, for the parser. A line that has none keeps its meaning. */
public record ShortForms(Home home) {
    public static final String RUN = "run";

    public static final String SEARCH = "--search";
    private static final String PROVIDER = "--provider";

    /** Words that people try for a command. A profile of that name comes first. */
    private static final Map<String, List<String>> SYNONYMS = Map.of(
            "version",
            List.of("--version"),
            "list",
            List.of("profile", "list"),
            "providers",
            List.of("profile", "list"));

    /**
     * The line with its command in it. That is {@code run} if it begins with a provider or with a flag that chooses one, or if there is a
     * default and it begins as a line for Codex would.
     */
    public List<String> withCommand(List<String> line, List<String> commands) {
        int first = placeOfCommand(line);
        String word = first < line.size() ? line.get(first) : "";
        List<String> whole = new ArrayList<>(line);
        if (commands.contains(word)) {
            return whole;
        }
        if (isProvider(word)
                || word.matches("(--provider|--model)(=.*)?|-m")
                || (isForCodex(word) && (hasDefault() || goesOn(line)))) {
            whole.add(first, RUN);
        } else if (SYNONYMS.containsKey(word)) {
            whole.addAll(first, SYNONYMS.get(whole.remove(first)));
        }
        return whole;
    }

    /** A conversation has its own provider. */
    private static boolean goesOn(List<String> line) {
        return line.contains("--continue") || line.stream().limit(2).anyMatch(List.of("resume", "fork")::contains);
    }

    /** A broken config.toml counts as one, so that the launch reports it. */
    public boolean hasDefault() {
        try {
            return !home.defaults().provider().isEmpty();
        } catch (UserError broken) {
            return true;
        }
    }

    /** A command, a flag or a prompt. A single word is more likely a slip, and must not go to a model. */
    public static boolean isForCodex(String word) {
        return CodexArguments.isCommand(word)
                || word.matches("(?s)-(?!(-help|-version|[hV]+)$).+|.*\\s.*|.*\\p{IsIdeographic}.*");
    }

    public static int placeOfCommand(List<String> line) {
        return (int) line.stream().takeWhile("--verbose"::equals).count();
    }

    /** The arguments of a command with its providers behind {@code --provider}, and for {@code run} all of Codex's behind {@code --}. */
    public List<String> expanded(CommandShape command, List<String> given) {
        List<String> arguments = withSearchService(given);
        if (command.flag(PROVIDER) == null) {
            return arguments;
        }
        boolean isRun = command.name().equals(RUN);
        List<String> ours = new ArrayList<>();
        List<String> others = new ArrayList<>();
        boolean takesProviders = true;
        ListIterator<String> rest = arguments.listIterator();
        while (rest.hasNext()) {
            String word = rest.next();
            if (word.equals("--")) {
                break;
            }
            String flag =
                    word.startsWith("--") ? word.split("=", 2)[0] : word.matches("-m(?!odel\\b)\\S+") ? "-m" : word;
            CommandShape.Flag option = command.flag(flag);
            if (option == null && word.startsWith("-") && (!isRun || isNearMiss(flag, command))) {
                // The parser would read "-model" as -m with a value.
                throw new UserError(unknownOption(flag, command.name(), command.flagNames()) + "\nSee `codex-bridge "
                        + command.name() + " --help`.");
            }
            if (!word.startsWith("-") && takesProviders) {
                // Codex drops a word that stands before its command, so that can only be a provider, however misspelt.
                boolean isProvider = !isRun
                        || isProvider(word)
                        || (others.isEmpty()
                                && precedesCommand(
                                        word, arguments.subList(rest.nextIndex(), arguments.size()), command));
                takesProviders = isRun && isProvider;
                if (isProvider) {
                    ours.add(PROVIDER + "=" + word);
                    continue;
                }
            }
            boolean isOurs = option != null;
            (isOurs ? ours : others).add(word);
            if (flag.equals(word)
                    && rest.hasNext()
                    && (option != null ? option.most() > 0 : CodexArguments.takesValue(flag))) {
                (isOurs ? ours : others).add(rest.next());
            }
        }

        rest.forEachRemaining(others::add);
        return others.isEmpty()
                ? ours
                : Stream.of(ours, List.of("--"), others).flatMap(List::stream).toList();
    }

    private static boolean precedesCommand(String word, List<String> after, CommandShape command) {
        for (int i = 0; i < after.size() && !CodexArguments.isCommand(word); i++) {
            CommandShape.Flag option = command.flag(after.get(i));
            if (CodexArguments.isCommand(after.get(i))) {
                return true;
            }
            i += (option == null ? CodexArguments.takesValue(after.get(i)) : option.most() > 0) ? 1 : 0;
        }
        return false;
    }

    public static String unknownOption(String flag, String command, Collection<String> valid) {
        return "unknown option " + flag + "." + Spelling.suggest(flag.matches("-\\w{2,}.*") ? "-" + flag : flag, valid)
                + (command.equals(RUN) ? " If it is meant for Codex, put it after --." : "");
    }

    /** So that a bare {@code --search} does not take the next word, unless that can only be a service. */
    private static List<String> withSearchService(List<String> arguments) {
        List<String> spelled = new ArrayList<>(arguments);
        for (int i = 0; i < spelled.size() && !spelled.get(i).equals("--"); i++) {
            if (spelled.get(i).equals(SEARCH)) {
                boolean named = i + 1 < spelled.size() && BuiltInProfiles.SEARCH_SERVICES.contains(spelled.get(i + 1));
                spelled.set(i, SEARCH + "=" + (named ? spelled.remove(i + 1) : SearchLoader.OWN));
            }
        }
        return spelled;
    }

    /** A prompt has spaces, and a command of Codex's stays one even if a profile has its name. */
    private boolean isProvider(String word) {
        return word.matches("[^\\s/-]\\S*")
                && !CodexArguments.isCommand(word)
                && home.profiles().named(Routing.prefixOf(word)).isPresent();
    }

    private static boolean isNearMiss(String flag, CommandShape command) {
        return flag.matches("--?[\\w-]{2,}")
                && !CodexArguments.takesValue(flag)
                && !Spelling.suggest(flag.startsWith("--") ? flag : "-" + flag, command.flagNames())
                        .isEmpty();
    }
}
