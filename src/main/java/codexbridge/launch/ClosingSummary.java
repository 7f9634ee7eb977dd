package codexbridge.launch;

import static java.util.stream.Collectors.joining;

import codexbridge.base.Lists;
import codexbridge.config.ProviderFlags;
import codexbridge.destination.Conversation;
import codexbridge.destination.ConversationKeeper;
import codexbridge.files.TomlText;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.gateway.cache.PromptCaches;
import codexbridge.gateway.log.RequestLog;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.server.Server;
import codexbridge.terminal.Console;
import codexbridge.terminal.NumberFormats;
import codexbridge.turn.Usage;
import codexbridge.usage.Totals;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Sums a launch up, and says how to go on with its conversation. */
record ClosingSummary(LaunchPlan plan, Server adapter, ConversationKeeper conversations, Console console) {
    private static final long MCP_TOKENS_WORTH_A_WORD = 10_000;

    List<String> lines() {
        Totals totals = adapter.totals();

        if (totals.requests() == 0) {
            return List.of();
        }
        List<String> lines = new ArrayList<>();
        adapter.log().totalsByModel().forEach((model, used) -> lines.add(model + ": " + describe(used)));
        if (lines.size() > 1) {
            lines.add("in all: " + describe(totals));
        }
        Model describer = plan.selection().providers().describer();
        Totals forPictures = adapter.log().totalsForPictures();
        if (describer != null && forPictures.requests() > 0) {
            lines.add("of that, for pictures on " + describer.fullName() + ": " + describe(forPictures));
        }
        if (plan.budget().isSet()) {
            lines.add("of the budget: " + plan.budget().describe()
                    + (totals.unreported() > 0 ? ", with an estimate for unreported tokens" : ""));
        }
        if (totals.cacheMisses().isWorthAWord()) {
            lines.add(totals.cacheMisses().describe());
            adapter.hourSavings().forEach(saving -> lines.add(describe(saving)));
        }
        adapter.log()
                .mcpTools()
                .filter(tools -> tools.tokens() > MCP_TOKENS_WORTH_A_WORD)
                .ifPresent(tools -> lines.add(describe(tools)));
        addCounts(lines, "web: ", totals.searches());
        addCounts(lines, "mended: ", totals.mends());
        adapter.lessons().ofModels().forEach(lesson -> lines.add(describe(lesson)));
        conversations
                .trouble()
                .ifPresent(
                        trouble -> lines.add(trouble.getMessage() + " The conversation's provider is not remembered."));
        adapter.log()
                .lastThread()
                .ifPresent(id -> conversations
                        .recordOf(id)
                        .ifPresent(conversation -> lines.addAll(List.of(
                                "to copy it to plain Codex:\n"
                                        + console.command(List.of("codex-bridge"), List.of("handoff", id)),
                                "to resume (plain `codex resume` cannot):\n"
                                        + console.command(launchFor(conversation), List.of("--", "resume", id))))));
        return lines;
    }

    /** The conversation's record has the model and effort, which may no longer be those of the flags. */
    private List<String> launchFor(Conversation conversation) {
        LaunchRequest request = plan.request();
        return request.commandWith(
                conversations.trouble().isEmpty()
                        ? request.origin().given().withModel("").asArguments()
                        : Lists.concat(
                                request.origin()
                                        .used()
                                        .withWords(conversation.providers())
                                        .withModel(conversation.name())
                                        .asArguments(),
                                ProviderFlags.flag("--effort", conversation.effort())));
    }

    private static void addCounts(List<String> lines, String label, Map<String, Long> counts) {
        if (!counts.isEmpty()) {
            lines.add(counts.entrySet().stream()
                    .map(count -> count.getKey() + " " + count.getValue())
                    .collect(joining(", ", label, "")));
        }
    }

    private static String describe(Totals totals) {
        Usage usage = totals.usage();
        String requests = totals.requests() + (totals.requests() == 1 ? " request, " : " requests, ");
        if (totals.tokens() == 0 && totals.unreported() > 0) {
            return requests + "tokens unreported";
        }
        return requests + NumberFormats.grouped(usage.input()) + " tokens in ("
                + NumberFormats.percent(usage.cached(), usage.input()) + " cached), "
                + NumberFormats.grouped(usage.output()) + " out"
                + (totals.cost() == null
                        ? ""
                        : ", " + NumberFormats.dollars(totals.cost())
                                + (totals.unpriced() > 0 ? " and more that has no price" : ""))
                + (totals.unreported() == 0 ? "" : "; the tokens of " + totals.unreported() + " are unreported");
    }

    private static String describe(PromptCaches.HourSaving saving) {
        Model model = saving.model();
        return "a cache that lasts an hour would have "
                + (model.settings().price() == null
                        ? "been cheaper"
                        : "saved " + NumberFormats.dollars(saving.amount()))
                + ". For that, add to the profile of " + model.profile().name() + ":\n"
                + indented(
                        Adjustments.setting("cache_ttl", TextNode.valueOf("1h")).toProfile(model));
    }

    private static String describe(RequestLog.McpTools tools) {
        return "MCP tools took about " + NumberFormats.grouped(tools.tokens())
                + " tokens of each request. To have them looked up when needed, add to the profile of "
                + tools.model().profile().name() + ":\n"
                + indented(Adjustments.setting("tool_search", BooleanNode.TRUE).toProfile(tools.model()));
    }

    private static String indented(ObjectNode settings) {
        return TomlText.of(settings).strip().indent(2).stripTrailing();
    }

    private static String describe(LearnedSettings.Lesson lesson) {

        return "to spare " + lesson.model().profile().name() + " a refusal next time, add to its profile:\n"
                + indented(lesson.adjustments().toProfile(lesson.model()));
    }
}
