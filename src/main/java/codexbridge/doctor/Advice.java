package codexbridge.doctor;

import codexbridge.provider.Model;
import codexbridge.provider.Protocol;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The likely fix for a provider's refusal, as a flag or a line of its profile. */
final class Advice {
    static final String NO_STREAM = "try --no-upstream-stream (stream = false in the profile).";
    static final String OTHER_MODEL = "try a more capable model with --model.";
    static final String TOOL_PARSER =
            "turn on the server's tool parser (vLLM: --enable-auto-tool-choice --tool-call-parser NAME; llama.cpp: --jinja),"
                    + " or use --model for one that can call tools.";

    private static final Pattern OPTIONAL_FIELD =
            Pattern.compile("stream_options|parallel_tool_calls|reasoning_effort|tool_choice|temperature|top_p");

    private record Rule(String clue, String fix) {}

    /** The first whose clue is in the provider's message applies. */
    private static final List<Rule> ANY_WIRE = List.of(
            new Rule("balance|quota|billing|credit|spend", "add credit to the account."),
            new Rule(
                    "api.?key|unauthori[sz]ed|authenticat",
                    "set a valid key, or name its variable with --api-key-env."),
            new Rule("tool.call.parser|auto.tool.choice|jinja|not support tools", TOOL_PARSER),
            new Rule(
                    "model.{0,80}(not.found|not exist|retired|deprecated|decommission|no longer)|(unknown|invalid|no such) model|model: ",
                    "the model is unknown or retired: pass --model with one from `codex-bridge models`."),
            new Rule("web page|no choices|redirect|cannot reach", "correct --base-url (base_url in the profile)."),
            new Rule("truncated|not valid json|without a name", NO_STREAM),
            new Rule("timeout: ", "raise timeout_seconds in the profile."),
            new Rule("context|too long", "give the server a larger window, and set context_window for the model."),
            new Rule(
                    "budget_tokens|adaptive|thinking.?(level|budget)",
                    "set the model's thinking_style (adaptive, budget or level) in the profile."),
            new Rule("different conversation", "set bound_thinking = true for the model in the profile."));

    private static final List<Rule> CHAT = List.of(
            new Rule(
                    "passed back|reasoning_content.{0,40}missing",
                    "set reasoning_path = \"reasoning_content\" and reasoning_replay = \"always\" under [chat]."),
            new Rule(
                    "reasoning_content",
                    "set reasoning_replay = \"never\", or reasoning_path = \"reasoning\", under [chat]."),
            new Rule("max_completion_tokens", "set rename = { max_tokens = \"max_completion_tokens\" } under [chat]."),
            new Rule("response_format|json_schema", "set json_schema = \"json_object\", or \"never\", under [chat]."),
            new Rule("call.?id", "set call_ids = \"nine\" under [chat]."),
            new Rule("after role 'tool'", "set user_after_tool = false under [chat]."),
            new Rule("schema", "set simple_schemas = true under [chat]."));

    private Advice() {}

    static String forRefusal(int status, String message, Model model) {
        String lower = message.toLowerCase(Locale.ROOT);
        boolean chat = model.profile().protocol() == Protocol.CHAT;
        for (Rule rule : Stream.concat(ANY_WIRE.stream(), chat ? CHAT.stream() : Stream.empty())
                .toList()) {
            if (Pattern.compile(rule.clue()).matcher(lower).find()) {
                return rule.fix();
            }
        }
        Matcher field = OPTIONAL_FIELD.matcher(lower);
        if (field.find() && (chat || model.profile().protocol().isRelayed())) {
            return "set drop = [\"" + field.group() + "\"] under " + (chat ? "[chat]." : "[responses].");
        }
        return switch (status) {
            case 401, 403 -> "set a valid key, or name its variable with --api-key-env.";
            case 402 -> "add credit to the account.";
            case 404, 405 -> "correct --base-url (it often ends in /v1), and wire in the profile.";
            case 429 -> "wait for the rate limit, or run fewer checks with --only.";
            case 400, 422 -> "see what was sent with `codex-bridge serve --log-bodies DIR`, and adjust the profile.";
            default -> "the provider is failing; try again later, or another model with --model.";
        };
    }
}
