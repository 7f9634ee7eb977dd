package codexbridge.bench;

import codexbridge.testing.Folder;
import codexbridge.testing.ManyTools;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** The real Codex uses three of a hundred MCP tools on Claude, against a simulated prompt cache. */
final class ToolSearch {
    private ToolSearch() {}

    static void measure(Path work, boolean searches) throws Exception {
        try (Folder home = Folder.create();
                Provider provider = Provider.of("anthropic").always(ManyTools::reply)) {
            PromptCache cache = provider.caching(System::currentTimeMillis);
            home.write(
                    ".config/codex-bridge/profiles/bench.toml",
                    provider.profile("anthropic").replace("$TEST_KEY", Provider.KEY) + "models.'*'.tool_search = "
                            + searches);
            home.write(".codex/config.toml", ManyTools.CODEX_CONFIG);
            home.repository(".");
            Process codex = Contender.inHome(
                            home,
                            "sh",
                            "-c",
                            "PATH=" + work + "/npm/node_modules/.bin:$PATH " + work
                                    + "/prefix/bin/codex-bridge bench exec Go </dev/null")
                    .start();
            if (codex.waitFor() != 0 || provider.lastView().results.size() < 3) {
                throw new IllegalStateException("the task has not used its three tools");
            }
            long lost = IntStream.range(1, cache.counts.size())
                    .mapToLong(i -> cache.counts.get(i - 1).input()
                            - cache.counts.get(i).read())
                    .sum();
            long first = cache.counts.get(0).input();
            System.out.printf(
                    "100 MCP tools, tool_search = %-5s %,7d tokens in the first of %d requests; %,d missed the cache%s%n",
                    searches,
                    first,
                    cache.counts.size(),
                    lost,
                    searches && (first >= 6_000 || lost > 0) ? " missed" : "");
        }
    }
}
