package codexbridge.doctor;

import codexbridge.config.Spelling;
import codexbridge.config.UserError;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The checks that run through the adapter, in the order of the report. */
public enum Check {
    TEXT(exam -> new ConversationChecks(exam).text()),
    TEXT_STREAM(exam -> new ConversationChecks(exam).textStream()),
    TOOL_CALL(exam -> new ToolChecks(exam).toolCall()),
    PARALLEL_TOOL_CALLS(exam -> new ToolChecks(exam).parallelCalls()),
    TOOL_LOOP(exam -> new ToolChecks(exam).toolLoop()),
    INVALID_ARGUMENTS(exam -> new ToolChecks(exam).invalidArguments()),
    UPSTREAM_ERRORS(exam -> new FaultChecks(exam).upstreamErrors()),
    MISSING_KEY(exam -> new FaultChecks(exam).missingKey()),
    CONTINUATION(exam -> new ConversationChecks(exam).continuation()),
    TIMEOUT(exam -> new FaultChecks(exam).timeout()),
    APPLY_PATCH(exam -> new ToolChecks(exam).applyPatch()),
    REASONING_REPLAY(exam -> new ToolChecks(exam).reasoningReplay()),
    STRUCTURED_OUTPUT(exam -> new ConversationChecks(exam).structuredOutput()),
    PROMPT_CACHE(exam -> new ConversationChecks(exam).promptCache()),
    CODEX(exam -> new CodexCheck(exam).run());

    @SuppressWarnings("ImmutableEnumChecker") // The functions capture nothing.
    private final Function<Exam, Verdict> body;

    Check(Function<Exam, Verdict> body) {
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

    /** Whether the check needs no provider. */
    boolean isInjected() {
        return this == MISSING_KEY || this == TIMEOUT;
    }

    Verdict run(Exam exam) {
        return body.apply(exam);
    }
}
