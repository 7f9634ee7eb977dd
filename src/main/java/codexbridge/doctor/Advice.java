package codexbridge.doctor;

/** Fixes that several checks name. Those for a provider's refusal are in the table of refusals. */
final class Advice {
    static final String NO_STREAM = "try --no-upstream-stream (stream = false in the profile).";
    static final String OTHER_MODEL = "try a more capable model with --model.";
    static final String TOOL_PARSER =
            "turn on the server's tool parser (vLLM: --enable-auto-tool-choice --tool-call-parser NAME; llama.cpp: --jinja),"
                    + " or use --model for one that can call tools.";

    private Advice() {}
}
