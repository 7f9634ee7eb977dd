package codexbridge.bench;

import static codexbridge.testing.Vocabulary.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import codexbridge.testing.AnthropicDialect;
import codexbridge.testing.ChatDialect;
import codexbridge.testing.ChatRules;
import codexbridge.testing.Dialect;
import codexbridge.testing.Folder;
import codexbridge.testing.GeminiDialect;
import codexbridge.testing.Host;
import codexbridge.testing.LiteLlmDialect;
import codexbridge.testing.Move;
import codexbridge.testing.PromptCache;
import codexbridge.testing.Provider;
import codexbridge.testing.View;
import codexbridge.testing.Wait;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One long conversation in the real Codex's TUI, against a simulated prompt cache: wide calls, a sub-agent, auto-reviews, plan mode,
 * a resume with a slow MCP server, and a compaction.
 */
final class LongConversation implements AutoCloseable {
    private static final Pattern TASK = Pattern.compile("task-([a-z]+)");

    /** A provider, opencodex's adapter for it, and its prices in US dollars a million tokens. */
    enum Vendor {
        ANTHROPIC("anthropic", "claude-opus-5-5", 4, 0.2, 5),
        CUSTOM("openai-chat", "claude-opus-5-5", 4, 0.2, 5),
        DEEPSEEK("openai-chat", "deepseek-v4-pro", 1.32, 0.044, 1.32),
        GEMINI("google", "gemini-3.8-flash", 1.5, 0.15, 1.5);

        final String adapter;
        final String model;
        private final double input;
        private final double read;
        private final double written;

        Vendor(String adapter, String model, double input, double read, double written) {
            this.adapter = adapter;
            this.model = model;
            this.input = input;
            this.read = read;
            this.written = written;
        }

        String profile() {
            return name().toLowerCase(Locale.ROOT);
        }

        double cost(PromptCache.Count count) {
            return ((count.input() - count.read() - count.written()) * input
                            + count.read() * read
                            + count.written() * written)
                    / 1e6;
        }
    }

    private final Path work;
    private final Vendor vendor;
    private final Provider provider;
    private final PromptCache cache;
    private final Map<String, Integer> steps = new HashMap<>();
    private final String socket = "bench-" + UUID.randomUUID();
    private Folder home;
    private int commands;

    LongConversation(Path work, Vendor vendor) {
        this.work = work;
        this.vendor = vendor;
        this.provider = new Provider(new Forgiving(
                        switch (vendor) {
                            case ANTHROPIC -> new AnthropicDialect();
                            case CUSTOM -> new LiteLlmDialect(false);
                            case DEEPSEEK -> new ChatDialect(ChatRules.DEEPSEEK);
                            case GEMINI -> new GeminiDialect();
                        }))
                .always(this::reply);
        this.cache = provider.caching(System::currentTimeMillis);
    }

    /** Only the cache is compared, so no request is refused for its form. The whole request stands as the system text. */
    private record Forgiving(Dialect strict) implements Dialect {
        @Override
        public View check(Provider.Seen request) {
            View view = new View();
            view.model = request.body().path("model").asText();
            view.system = request.body().toString();
            view.streamed =
                    request.body().path("stream").asBoolean(request.target().contains("stream"));
            view.thinking = true;
            view.tools.addAll(request.body().path("tools").findValuesAsText("name"));
            return view;
        }

        @Override
        public String answer(Provider.Seen request, View view, Move.Say say) {
            return strict.answer(request, view, say);
        }
    }

    PromptCache.Count throughOurs() throws Exception {
        try (Folder folder = Folder.create()) {
            folder.write(
                    ".config/codex-bridge/profiles/bench.toml",
                    provider.profile(vendor.profile()).replace("$TEST_KEY", Provider.KEY));
            folder.write(".codex/config.toml", "");
            return hold(
                    folder,
                    work + "/prefix/bin/codex-bridge run --provider bench --model " + vendor.model
                            + " --effort high --");
        }
    }

    PromptCache.Count throughTheirs() throws Exception {
        try (Contender theirs = Contender.theirs(work, vendor.adapter, provider.url(), vendor.model)) {
            Wait.until(
                    "opencodex has set Codex up",
                    () -> theirs.home.read(".codex/config.toml").contains(":" + theirs.port));
            return hold(
                    theirs.home,
                    "env CODEX_API_KEY=unused codex --no-daemon -m bench/" + vendor.model
                            + " -c model_reasoning_effort=high");
        }
    }

    private PromptCache.Count hold(Folder folder, String codex) throws Exception {
        home = folder;
        home.write(".codex/auth.json", "{\"OPENAI_API_KEY\": \"unused\"}");
        home.write(
                ".codex/config.toml",
                Host.CODEX_CONFIG + "approvals_reviewer = 'auto_review'\n" + home.read(".codex/config.toml")
                        + "\n[projects.'" + home.path()
                        + "']\ntrust_level = 'trusted'\n[mcp_servers.words]\ncommand = 'node'\nargs = ['"
                        + Path.of("src/test/resources/mcp-server.js").toAbsolutePath() + "']\n");
        run("git", "init", "-q");
        tmux("new-session", "-d", "-x", "120", "-y", "50", "sh");
        enter("PATH=" + work + "/npm/node_modules/.bin:$PATH; " + codex, "Ask Codex");
        for (String task : List.of("explore", "wide", "delegate", "escalate")) {
            ask(task);
        }
        enter("/plan", "Plan mode");
        ask("plan");
        tmux("send-keys", "BTab");
        ask("build");
        enter("/quit", "resume");
        home.write(".codex/config.toml", home.read(".codex/config.toml").replace(".js']", ".js', '3000']"));
        enter("clear; " + codex + " resume --last", "Ask Codex");
        ask("resume");
        enter("/compact", "compacted");
        ask("finish");
        if (!steps.keySet().containsAll(List.of("child", "review", "summary"))) {
            throw new IllegalStateException("a part of the conversation is missing: " + steps);
        }
        return cache.counts.stream().reduce(PromptCache.Count::plus).orElseThrow();
    }

    private synchronized Move reply(View view) {
        String request = view.system;
        String task = request.contains("CONTEXT CHECKPOINT COMPACTION")
                ? "summary"
                : request.contains("APPROVAL REQUEST")
                        ? "review"
                        : request.contains("Generate a concise")
                                ? "title"
                                : !request.contains("task-explore")
                                        ? "child"
                                        : TASK.matcher(request.replace("task-child", ""))
                                                .results()
                                                .reduce((first, later) -> later)
                                                .orElseThrow()
                                                .group(1);
        int step = steps.merge(task, 1, Integer::sum);
        Move.Say end = new Move.Say("That ends " + task + ".", "Finished " + task + ".", List.of());
        return switch (task) {
            case "title" -> Move.say("{\"title\":\"A long task\"}");
            case "review" ->
                Move.say(
                        "{\"outcome\":\"allow\",\"risk_level\":\"low\",\"user_authorization\":\"high\",\"rationale\":\"Only step "
                                + step + ".\"}");
            case "summary" -> end;
            case "wide" -> step > 3 ? end : commands(12, 100, "{}");
            case "escalate" ->
                step > 4
                        ? end
                        : commands(1, 500, "{sandbox_permissions: 'require_escalated', justification: 'Count?'}");
            case "delegate" ->
                switch (step) {
                    case 1 -> Move.calling(toolEndingIn("spawn_agent", view), "{message: 'task-child'}");
                    case 2 ->
                        Move.calling(
                                toolEndingIn("wait_agent", view),
                                "{targets: ['" + request.replaceFirst("(?s).*agent_id\\W+([\\w-]{36}).*", "$1")
                                        + "'], timeout_ms: 60000}");
                    default -> end;
                };
            default -> step > (task.equals("explore") ? 16 : 6) ? end : commands(1, 1_000, "{}");
        };
    }

    /** No two commands, results or thoughts are alike, so only what is really sent again counts as such. */
    private Move commands(int width, int lines, String more) {
        List<Move.Call> calls = Stream.generate(() -> ++commands * 10_000)
                .limit(width)
                .map(from -> new Move.Call(
                        "exec_command",
                        object(more)
                                .put("login", false)
                                .put("cmd", "seq " + from + " " + (from + lines))
                                .toString()))
                .toList();
        return new Move.Say("Now up to command " + commands + ".", "", calls);
    }

    private static String toolEndingIn(String name, View view) {
        return view.tools.stream()
                .filter(tool -> tool.endsWith(name))
                .findFirst()
                .orElse(name);
    }

    private void ask(String task) throws Exception {
        enter("task-" + task, "Finished " + task);
        // The answer shows before the turn ends, and until then Codex ignores Shift-Tab.
        Wait.until("the turn ends", () -> !tmux("capture-pane", "-p").contains("esc to interrupt"));
    }

    /** Codex takes an Enter hard upon other keys for a paste, so this pauses like a typist. */
    private void enter(String line, String expected) throws Exception {
        for (String keys : List.of(line, "Enter")) {
            Thread.sleep(700);
            tmux("send-keys", "--", keys);
        }
        try {
            Wait.until(expected, () -> tmux("capture-pane", "-p").contains(expected));
        } catch (AssertionError never) {
            throw new IllegalStateException(tmux("capture-pane", "-p"), never);
        }
    }

    private String tmux(String... arguments) throws Exception {
        return run(Stream.concat(Stream.of("tmux", "-u", "-L", socket, "-f", "/dev/null"), Stream.of(arguments))
                .toArray(String[]::new));
    }

    private String run(String... command) throws Exception {
        Process process = Contender.inHome(home, command)
                .redirectOutput(ProcessBuilder.Redirect.PIPE)
                .start();
        return new String(process.getInputStream().readAllBytes(), UTF_8);
    }

    @Override
    public void close() throws IOException {
        new ProcessBuilder("tmux", "-L", socket, "kill-server").start().onExit().join();
        provider.close();
    }
}
