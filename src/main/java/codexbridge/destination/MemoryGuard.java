package codexbridge.destination;

import codexbridge.gateway.Gatekeeper;
import codexbridge.turn.Cancellation;
import codexbridge.turn.Failure;

/** Refuses the requests that make Codex's memories, whatever has turned them on: they carry other conversations. */
public record MemoryGuard(boolean allowsMemories) implements Gatekeeper {
    public static final String REMEDY =
            "Codex's memories send other conversations to the provider that is running, so they are off. To allow them, set memories = true in codex-bridge's config.toml.";

    @Override
    public Admission admit(Admission asked, Cancellation turn) {
        if (!allowsMemories && asked.request().thread().makesMemories()) {
            throw Failure.refused(403, "memories_are_off", REMEDY);
        }
        return asked;
    }
}
