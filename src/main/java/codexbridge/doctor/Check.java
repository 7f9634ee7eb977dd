package codexbridge.doctor;

import codexbridge.base.Spelling;
import codexbridge.base.UserError;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The checks that run through the adapter, in the order of the report. */
public enum Check {
    TEXT(bench -> new ConversationChecks(bench).text()),
    TEXT_STREAM(bench -> new ConversationChecks(bench).textStream()),
    TOOL_CALL(bench -> new ToolChecks(bench).toolCall()),
    PARALLEL_TOOL_CALLS(bench -> new ToolChecks(bench).parallelCalls()),
    TOOL_LOOP(bench -> new ToolChecks(bench).toolLoop()),
    INVALID_ARGUMENTS(bench -> new ToolChecks(bench).invalidArguments()),
    UPSTREAM_ERRORS(bench -> new FaultChecks(bench).upstreamErrors()),
    MISSING_KEY(bench -> new FaultChecks(bench).missingKey()),
    CONTINUATION(bench -> new ConversationChecks(bench).continuation()),
    TIMEOUT(bench -> new FaultChecks(bench).timeout()),
    APPLY_PATCH(bench -> new ToolChecks(bench).applyPatch()),
    REASONING_REPLAY(bench -> new ToolChecks(bench).reasoningReplay()),
    STRUCTURED_OUTPUT(bench -> new ConversationChecks(bench).structuredOutput()),
    PROMPT_CACHE(bench -> new ConversationChecks(bench).promptCache()),
    SEARCH(bench -> new SearchCheck(bench).run()),
    VISION(bench -> new VisionCheck(bench).run()),
    CODEX(bench -> new CodexCheck(bench).run());

    @SuppressWarnings("ImmutableEnumChecker") // The functions capture nothing.
    private final Function<TestBench, Verdict> body;

    Check(Function<TestBench, Verdict> body) {
        this.body = body;
    }

    public static List<String> ids() {
        return Arrays.stream(values()).map(Check::id).toList();
    }

    public static Check byId(String id) {
        if (!ids().contains(id)) {
            throw new UserError("there is no check \"" + id + "\"." + Spelling.suggest(id, ids())
                    + " `codex-bridge doctor --help` lists them.");
        }
        return values()[ids().indexOf(id)];
    }

    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Whether the check is of a second provider, which the first one's settings cannot mend. */
    boolean isOfAHelper() {
        return this == SEARCH || this == VISION;
    }

    /** Whether the check needs no provider. */
    boolean isInjected() {
        return this == MISSING_KEY || this == TIMEOUT;
    }

    Verdict run(TestBench bench) {
        return body.apply(bench);
    }
}
