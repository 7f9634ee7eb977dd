package codexbridge.destination;

import codexbridge.gateway.Gatekeeper;
import codexbridge.provider.Routing;
import codexbridge.responses.read.Request;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;
import java.util.List;
import java.util.Map;

/**
 * Under {@code serve}, keeps the Codex of an exported profile on that profile's provider.
 *
 * @param unmarked the provider of each model in exports that send no {@link #HEADER}
 * @param forExports has a say in their requests too
 */
public record ExportGuard(Map<String, String> unmarked, Gatekeeper forExports) implements Gatekeeper {
    /** Names the provider that a profile was exported for. */
    public static final String HEADER = "x-codex-bridge-provider";

    @Override
    public Admission admit(Admission asked, Cancellation turn) {
        Request request = asked.request();
        Routing providers = asked.providers();
        String provider = request.caller().header(HEADER);
        if (provider.isEmpty() && !request.threadId().isEmpty() && providers.isUnforeseen(request.model())) {
            provider = unmarked.getOrDefault(request.model(), "");
        }
        if (provider.isEmpty()) {
            return asked;
        }
        if (!providers.active().contains(provider)) {
            throw Failure.refused(
                    404,
                    "provider_not_served",
                    "this Codex profile is for " + provider
                            + ", which this server does not serve. Start it with: codex-bridge serve --provider "
                            + provider);
        }
        return forExports.admit(new Admission(request, providers.limitedTo(List.of(provider)), asked.notices()), turn);
    }
}
