package codexbridge.responses.write;

import codexbridge.base.Lists;
import codexbridge.json.Json;
import codexbridge.mend.AnswerSchema;
import codexbridge.mend.CallMender;
import codexbridge.mend.Dud;
import codexbridge.mend.PrintedCalls;
import codexbridge.mend.Signature;
import codexbridge.responses.read.FreeformTools;
import codexbridge.responses.read.InputItem;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.ToolTable;
import codexbridge.turn.Ending;
import codexbridge.turn.Item;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Looks a reply over for Codex, on every wire: mends its calls, and tells a dud. Other clients get what the model said,
 * unless that is to replace their conversation. {@code summaryGaps} say what a summary is made without. {@code mends} is told of each mend by name, and {@code logged} of a dud that is let through. */
public record ReplyReview(
        Request request,
        ReplyStyle style,
        ToolTable tools,
        boolean lastTry,
        List<String> summaryGaps,
        Consumer<String> mends,
        Consumer<String> logged) {
    /** {@code text} is the answer less any call that it ends in. */
    record Finding(Dud dud, String text, String detail) {
        Finding(Dud dud, String text) {
            this(dud, text, "");
        }
    }

    void mended(String what) {
        mends.accept(what);
    }

    /** A call that the model made as a function, as the client's tool takes it. */
    CallItems.Call restore(Item.Call call) {
        return restore(call.id(), call.name(), call.arguments(), false);
    }

    /** A relayed call, mended; the same item if it needs no mending. */
    ObjectNode restore(ObjectNode item) {
        InputItem relayed = InputItem.of(item);
        boolean raw = relayed.is(InputItem.Kind.CUSTOM_CALL);
        String namespace = relayed.text("namespace");
        String name = relayed.is(InputItem.Kind.TOOL_SEARCH_CALL) ? ToolTable.SEARCH : relayed.text("name");
        String input = relayed.callInput();
        String called = tools.aliasOf(namespace, name);
        String alias = tools.offers(called) ? called : namespace.isEmpty() ? name : namespace + "." + name;
        CallItems.Call call = restore(Json.string(item, "call_id"), alias, input, raw);
        String restored = tools.aliasOf(call.tool().namespace(), call.tool().name());
        ObjectNode mended = CallItems.of(call);
        boolean sameTool = mended.get("type").equals(item.get("type")) && restored.equals(called);
        if (!tools.offers(restored) || (sameTool && call.input().equals(input))) {
            return item;
        }
        if (sameTool) {
            return mended.put("id", Json.string(item, "id"));
        }
        if (restored.equals(alias) && call.input().equals(input)) {
            mends.accept("tool-type");
        }
        return mended;
    }

    /** Finds what makes a reply a dud; null if it will do. */
    @Nullable
    Finding find(String text, String thought, boolean hasCalls, Ending ending) {
        Ending.Stop stop = ending.stop();
        if (request.isCompaction()) {
            Dud dud = stop == Ending.Stop.OUTPUT_LIMIT ? Dud.SUMMARY_CUT_OFF : Dud.NO_SUMMARY;
            // A compaction may offer no tools, and the model may still call one that its prompt names.
            Predicate<String> mayBeTool = name -> !lastTry || tools.known().contains(name);
            boolean summary = stop == Ending.Stop.COMPLETE
                    && !hasCalls
                    && !text.isBlank()
                    && !PrintedCalls.opensWithMarkup(text)
                    && PrintedCalls.startIn(text, mayBeTool).isEmpty();
            return summary ? null : new Finding(dud, "");
        }
        if (hasCalls || stop != Ending.Stop.COMPLETE) {
            return null;
        }
        // An answer in a format that was asked for may look like anything.
        Finding printed = request.asksForJson() || tools.signatures().isEmpty() ? null : printedCall(text, thought);
        if (printed != null) {
            return printed;
        }
        if (text.isBlank() || ending.promisesCalls()) {
            return new Finding(text.isBlank() ? Dud.EMPTY_ANSWER : Dud.CALL_MISSING, text);
        }
        // Codex judges a title or a review's verdict itself.
        return style == ReplyStyle.CODEX && request.asksForJson() && request.isUsersThread()
                ? AnswerSchema.mismatch(text, request.answerSchema())
                        .map(why -> new Finding(Dud.BREAKS_SCHEMA, text, " (" + why + ")"))
                        .orElse(null)
                : null;
    }

    /** The answer less a code fence, if JSON was asked for. */
    String unfenced(String text) {
        String bare = request.asksForJson() ? AnswerSchema.withoutFence(text) : text;
        if (!bare.equals(text)) {
            mends.accept("answer-fence");
        }
        return bare;
    }

    /** A summary, with a line for each thing that it was made without. */
    String withGaps(String summary) {
        return String.join("\n\n", Lists.concat(List.of(summary), summaryGaps));
    }

    private @Nullable Finding printedCall(String text, String thought) {
        Predicate<String> isTool = name -> CallMender.toolOf(name, tools.signatures()) != null;
        OptionalInt printed = PrintedCalls.startIn(text, isTool);
        if (printed.isPresent()) {
            return new Finding(
                    Dud.CALL_MARKUP_IN_TEXT,
                    text.substring(0, printed.getAsInt()).stripTrailing());
        }
        return (text.isBlank() || !lastTry)
                        && PrintedCalls.startIn(thought, isTool).isPresent()
                ? new Finding(Dud.CALL_MARKUP_IN_THOUGHT, text)
                : null;
    }

    /** Whether a finding stops the reply, or is only logged. */
    boolean rejects(Finding finding) {
        boolean rejected = style.insistsOnAnswer(request);
        if (!rejected) {
            logged.accept(finding.dud().label());
        }
        return rejected;
    }

    /** {@code written} is a function's arguments, unless it is a freeform tool's {@code raw} text. */
    private CallItems.Call restore(String id, String called, String written, boolean raw) {
        Signature meant = style == ReplyStyle.CODEX ? CallMender.toolOf(called, tools.signatures()) : null;
        ToolTable.Declared tool = tools.lookUp(meant == null ? called : meant.alias());
        boolean wrapped = tool.kind() == ToolTable.Kind.CUSTOM && !raw;

        String input = wrapped ? FreeformTools.unwrap(written) : written.isBlank() && !raw ? "{}" : written;
        if (meant == null) {
            return new CallItems.Call(id, tool, input);
        }
        String mended = CallMender.inputOf(meant, input, raw || !input.equals(written));
        if (!meant.alias().equals(called)) {
            mends.accept("tool-name");
        }
        if (!mended.equals(input)) {
            mends.accept(meant.freeform() ? "patch" : "arguments");
        }
        return new CallItems.Call(id, tool, mended);
    }
}
