package codexbridge.launch;

import static java.util.Objects.requireNonNullElse;

import codexbridge.json.Json;
import codexbridge.provider.Effort;
import codexbridge.provider.Model;
import codexbridge.provider.Profile;
import codexbridge.provider.Routing;
import com.fasterxml.jackson.databind.JsonNode;

/**
 * The model and effort that Codex starts with.
 *
 * @param name the model as Codex asks for it
 * @param askedEffort "" leaves the effort to the model's profile
 */
public record ModelSelection(Routing providers, String name, String askedEffort) {

    /** The flags come first, then the choice last made in Codex for this provider, then the defaults. */
    public static ModelSelection of(Routing providers, String effortFlag, String defaultEffort, SavedState state) {
        JsonNode saved = state.choice(ownerOf(providers));
        String savedModel = Json.string(saved, "model");
        boolean restore = providers.chosen().isEmpty() && providers.shortNames().contains(savedModel);
        String savedEffort = Json.string(saved, "effort");
        return new ModelSelection(
                providers,
                restore ? savedModel : providers.defaultName(),
                !effortFlag.isEmpty()
                        ? effortFlag
                        : Effort.LADDER.contains(savedEffort)
                                ? savedEffort
                                : savedEffort.isEmpty() ? defaultEffort : "");
    }

    public Model model() {
        return providers.resolve(name).get(0);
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
        return new ModelSelection(changed, name, askedEffort);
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
                .flatMap(offered -> providers.resolve(offered).stream())
                .anyMatch(offered -> offered.profile().auth() == Profile.Auth.FORWARD);
    }

    private static String ownerOf(Routing providers) {
        return providers.active().stream().findFirst().orElse("");
    }
}
