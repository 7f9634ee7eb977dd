package codexbridge.gateway;

import java.util.List;
import java.util.function.Supplier;

/**
 * What a launch tells its adapter, whose every caller is then Codex.
 *
 * @param standIn serves the GPT names that Codex comes up with, and that the provider does not have
 * @param forAnyName whether it also serves other such names, as an editor may send
 * @param mcpServers gives the names of those that Codex waits for
 */
public record LaunchOverrides(String standIn, boolean forAnyName, Supplier<List<String>> mcpServers) {
    public static final LaunchOverrides NONE = new LaunchOverrides("", false);

    public LaunchOverrides(String standIn, boolean forAnyName) {
        this(standIn, forAnyName, List::of);
    }

    public boolean isOfALaunch() {
        return !standIn.isEmpty();
    }
}
