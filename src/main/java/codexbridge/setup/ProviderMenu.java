package codexbridge.setup;

import codexbridge.base.Lists;
import codexbridge.base.Printable;
import codexbridge.base.UserError;
import codexbridge.config.Profiles;
import codexbridge.config.Readiness;
import codexbridge.provider.Profile;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Has the user pick a provider, on a terminal. */
public record ProviderMenu(Context context) {
    private static final int LONGEST_SUMMARY = 22;

    /** Offers the providers whose keys are set, then the rest. */
    public String choose() {
        Profiles profiles = context.home().profiles();
        List<String> ready = new ProviderSetup(context.home()).withKeys();
        List<String> all = Lists.union(
                ready,
                profiles.names().stream()
                        .filter(name -> profiles.own().contains(name) || !name.matches(".*-(cn|coding|plan)"))
                        .toList());
        Map<String, String> summaries = new HashMap<>();
        profiles.readable(problem -> {}).forEach(profile -> summaries.put(profile.name(), summaryOf(profile)));
        List<String> rows = IntStream.range(0, all.size())
                .mapToObj(i -> row(i + 1, all.get(i), summaries.getOrDefault(all.get(i), "cannot be read")))
                .toList();
        list("Providers whose key is set:", rows.subList(0, ready.size()));
        list(ready.isEmpty() ? "Providers:" : "Others:", rows.subList(ready.size(), rows.size()));
        context.err().println("For a coding plan or a host in China, type a name from `profile list`.");
        return context.questions()
                .ask("Which provider (number or name)", ready.isEmpty() ? "" : ready.get(0), answer -> {
                    if (answer.matches("\\d*")
                            && !all.contains(answer)
                            && numbered(all, answer).isEmpty()) {
                        throw new UserError("Type a number from 1 to " + all.size() + ", or a name.");
                    }
                    Profile chosen = Readiness.requireModels(
                            profiles.load(numbered(all, answer).orElseGet(() -> profiles.require(answer))));
                    if (chosen.problem() != null
                            && !chosen.lacksKey()
                            && profiles.unsetVariable(chosen.name(), "base_url").isEmpty()) {
                        throw new UserError(chosen.problem());
                    }
                    return chosen.name();
                });
    }

    /** The choice that a number from 1 stands for. */
    static Optional<String> numbered(List<String> choices, String answer) {
        int number = answer.matches("\\d{1,4}") ? Integer.parseInt(answer) : 0;
        return number >= 1 && number <= choices.size() ? Optional.of(choices.get(number - 1)) : Optional.empty();
    }

    /** A few words on what a provider is. */
    public static String summaryOf(Profile profile) {
        if (profile.scripted()) {
            return "a script, with no key";
        }
        if (profile.forwardsLogin()) {
            return "Codex's own login";
        }
        if (profile.baseUrl().isEmpty()) {
            return "at an address of yours";
        }
        if (profile.defaultModel().isEmpty()) {
            return profile.isLocalServer() ? "a server that you run" : "many models";
        }
        return profile.defaultModel().replaceFirst(".*/", "");
    }

    private static String row(int number, String name, String summary) {
        return String.format(
                Locale.ROOT,
                "%3d %-12s %s",
                number,
                name,
                summary.length() <= LONGEST_SUMMARY ? summary : summary.substring(0, LONGEST_SUMMARY - 1) + "…");
    }

    /** In two columns, so that all fit on a screen of 24 lines. */
    private void list(String heading, List<String> rows) {
        StringBuilder text = new StringBuilder(rows.isEmpty() ? "" : heading + "\n");
        for (int i = 0; i < rows.size(); i += 2) {
            text.append(String.format(Locale.ROOT, "%-40s%s", rows.get(i), i + 1 < rows.size() ? rows.get(i + 1) : "")
                            .stripTrailing())
                    .append('\n');
        }
        context.err().print(Printable.of(text.toString()));
    }
}
