package codexbridge.launch;

import static java.util.Objects.requireNonNullElse;

import codexbridge.config.Home;
import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.Stream;

/**
 * The model and effort that Codex starts with.
 *
 * @param name the model as Codex asks for it
 * @param askedEffort "" leaves the effort to the model's profile
 */
public record ModelSelection(Routing providers, String name, String askedEffort, CodexModels natives) {
    public ModelSelection(Routing providers, String name, String askedEffort) {
        this(providers, name, askedEffort, CodexModels.NONE);
    }

    /**
     * The flags come first, then a model or effort that the folder has, then the choice last made in Codex with this default
     * provider, then the defaults. A saved effort holds only for the model that it was chosen with.
     */
    public static ModelSelection of(Routing providers, String effortFlag, Home home, SavedState state) {
        String owner = ownerOf(providers);
        boolean folderDecides = home.tie()
                .filter(tie -> tie.providers().get(0).equals(owner) && !(tie.model() + tie.effort()).isEmpty())
                .isPresent();
        JsonNode saved = folderDecides ? Json.missing() : state.choice(owner);
        String savedModel = Json.string(saved, "model");
        String name = providers.chosen().isEmpty() && providers.shortNames().contains(savedModel)
                ? savedModel
                : providers.defaultName();
        String savedEffort = savedModel.isEmpty() || savedModel.equals(name) ? Json.string(saved, "effort") : "";
        boolean isOwners = providers.routes().containsKey(name)
                || providers.providersOf(name).stream().allMatch(owner::equals);
        String usual =
                savedEffort.isEmpty() && isOwners ? home.defaultsOf(owner).effort() : "";
        return new ModelSelection(
                providers,
                name,
                !effortFlag.isEmpty() ? effortFlag : Effort.LADDER.contains(savedEffort) ? savedEffort : usual);
    }

    public Model model() {
        return providers.resolve(name).get(0);
    }

    /** The first model of each name in Codex's picker. */
    Stream<Model> offered() {
        return providers.shortNames().stream()
                .map(offered -> providers.resolve(offered).get(0));
    }

    public Effort effort() {
        return model().effort(askedEffort);
    }

    /** What will be sent, in a few words. */
    public String describeEffort() {
        Effort effort = effort();
        if (model().isSilencedBy(effort)) {
            return "thinking off";
        }
        if (effort.level() == null) {
            return effort.thinking() == null
                    ? "thinking is left to the provider"
                    : "it takes no such effort, so thinking is left to the provider";
        }
        boolean isNearest = Effort.LADDER.contains(askedEffort) && !askedEffort.equals(effort.level());
        return "effort " + effort.level() + (isNearest ? " (the nearest to " + askedEffort + ")" : "");
    }

    public ModelSelection with(Routing changed) {
        return new ModelSelection(changed, name, askedEffort, natives);
    }

    ModelSelection with(CodexModels entries) {
        return new ModelSelection(providers, name, askedEffort, entries);
    }

    /** Whether Codex is to take the adapter for OpenAI, and so behave as it does there. */
    boolean isNative() {
        return natives.entryOf(model()).isPresent();
    }

    /** Whether the conversation may reach a provider that cannot read what OpenAI has sealed. */
    boolean hasOtherProviders() {
        return providers.profiles().size() > 1;
    }

    /** The effort as Codex is to ask for it. */
    String codexEffort() {
        return requireNonNullElse(effort().level(), askedEffort.isEmpty() ? Effort.DEFAULT : askedEffort);
    }

    /** The provider that a choice made in this session is saved for. */
    String owner() {
        return ownerOf(providers);
    }

    /** Whether Codex has to send its own login, for a provider that is given the caller's. */
    boolean forwardsLogin() {
        return providers.shortNames().stream()
                .flatMap(offered -> providers.withFallback(offered).stream())
                .anyMatch(offered -> offered.profile().forwardsLogin());
    }

    private static String ownerOf(Routing providers) {
        return providers.active().stream().findFirst().orElse("");
    }
}
