package codexbridge.setup;

import codexbridge.base.Lists;
import codexbridge.base.UserError;
import codexbridge.config.Profiles;
import codexbridge.config.ProviderFlags;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Catches a {@code --model} that belongs to another provider, before a prompt goes to the default one under that name. */
public record StrayModelCheck(Context context, boolean mayAsk) {
    /**
     * The flags, with the model's own provider if that is in use or the user agrees. Otherwise throws a {@link UserError}.
     * {@code NAME/MODEL} is never in doubt.
     *
     * @param isNamed whether the user has named the providers; then only a prefix points past them
     * @param mayRename false if Codex is given the name as it stands
     */
    public ProviderFlags checked(ProviderFlags flags, boolean isNamed, boolean mayRename) {
        String name = flags.model();
        if (name.isEmpty() || !flags.modelName().equals(name)) {
            return flags;
        }
        Routing providers = flags.withModel("").load(context.home());
        if (providers.active().isEmpty()
                || providers.routes().containsKey(name)
                || (name.contains("/") && providers.active().contains(Routing.prefixOf(name)))) {
            return flags;
        }
        Profile standard = providers.activeProfiles().get(0);
        String meant = hasItsLike(standard.modelIds(), name)
                ? ""
                : ownerOf(name, providers, isNamed).orElse("");
        if (meant.isEmpty() || mayHave(standard, name)) {
            return flags;
        }
        String whole = meant + "/" + name.substring(name.indexOf('/') + 1);
        String warning = name + " looks like a model of " + meant + ", but would go to " + standard.name();
        if ((mayRename || whole.equals(name))
                && (providers.active().contains(meant)
                        || (mayAsk && context.questions().confirm(warning + ". Use " + meant + "?", true)))) {
            return flags.withWords(Lists.union(providers.active(), List.of(meant)))
                    .withModel(whole);
        }
        throw new UserError(warning + ". Name the model with its provider, as the first word:\n  codex-bridge " + whole
                + "\n  codex-bridge " + standard.name() + "/" + name);
    }

    private Optional<String> ownerOf(String name, Routing providers, boolean isNamed) {
        Profiles profiles = context.home().profiles();
        if (name.contains("/")) {
            return profiles.named(Routing.prefixOf(name));
        }
        Stream<String> inUse = providers.activeProfiles().stream()
                .filter(profile -> profile.declares(name))
                .map(Profile::name);
        return Stream.concat(inUse, isNamed ? Stream.empty() : profiles.ownersOf(name))
                .findFirst();
    }

    /** Without a list, a gateway or a server of the user's may have any model. */
    private boolean mayHave(Profile standard, String name) {
        List<String> listed = context.discovery().withLists(List.of(standard)).get(0).listing().stream()
                .map(ListedModel::id)
                .toList();
        return listed.isEmpty()
                ? standard.isLocalServer()
                        || !standard.models().variable().isEmpty()
                        || standard.modelIds().isEmpty()
                        || standard.modelIds().stream().anyMatch(id -> id.contains("/"))
                : hasItsLike(listed, name);
    }

    /** Whether any id has the same prefix, or without one the same first word. */
    private static boolean hasItsLike(List<String> ids, String name) {
        String start =
                name.contains("/") ? Routing.prefixOf(name) + "/" : name.replaceFirst("(?s)(?<=.)[^A-Za-z].*", "");
        return ids.stream().anyMatch(id -> id.regionMatches(true, 0, start, 0, start.length()));
    }
}
