package codexbridge.mend;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * A sentence that is added to a call's result where Codex's own answer would not teach the model. It follows from the call and
 * the result alone, so it stands in every later request. The first row that fits is taken.
 */
public enum Hint {
    USE_EXEC_COMMAND(
            call -> call.isUnsupported() && ForeignTools.runsOrReads(call.name()),
            "There is no such tool. To run a command, or to read or search files, call exec_command with the command line as `cmd`."),
    USE_APPLY_PATCH(
            call -> call.isUnsupported() && ForeignTools.writes(call.name()),
            "There is no such tool. To create, change or delete a file, use apply_patch."),
    SEARCH_FIRST(
            call -> call.isUnsupported() && call.maySearch(),
            "Nothing ran: that tool is not loaded. Find it with tool_search, and call it by the name that the result gives."),
    TOOL_NAME(
            Call::isUnsupported,
            "Nothing ran. Call a tool by its whole name, exactly as it stands in your list of tools."),
    ADDED_AT_END(
            call -> call.wasApplied() && call.hasFile(PatchFile::addsWithoutContext),
            "A hunk had only `+` lines, so they went to the end of the file, whatever followed its `@@`. If they belong elsewhere,"
                    + " remove them there, and add them again with kept lines (starting with a space) round their place."),
    UNIFIED_DIFF(
            call -> call.failed()
                    && call.hasLine(line ->
                            Patches.isNumbered(line) || line.startsWith("+++ ") || line.startsWith("diff --git ")),
            "Nothing was changed: this is a unified diff, and apply_patch takes no line numbers and no ---/+++ lines. Write"
                    + " `*** Begin Patch`, `*** Update File: PATH` (or `*** Add File: PATH` for one that does not exist), then for each"
                    + " change a bare `@@` and its lines, with enough kept lines to make the place unique, and last `*** End Patch`."),
    PATCH_IN_JSON(
            call -> call.failed() && call.input().get().startsWith("{"),
            "Nothing was changed. Send one whole patch as the only argument, with paths that are relative to the working directory."),
    PATCH_ON_ONE_LINE(
            call -> call.failed() && call.hasLine(line -> line.startsWith(Patches.BEGIN + "\\n")),
            "Nothing was changed: the patch was escaped twice, and came as one line. Send it with real line breaks."),
    PATCH_WITHOUT_END(
            call -> call.failed() && !call.hasLine(line -> line.startsWith(Patches.END)),
            "Nothing was changed: the patch has no `*** End Patch` line, so it may have been cut short. Send all of it again."
                    + " If it is long, split it over several calls."),
    UNSIGNED_LINES(
            call -> call.failedWith("not a valid hunk header") && call.hasFile(file -> file.is(PatchFile.ADD)),
            "Nothing was changed. Under `*** Add File`, every line starts with `+`, an empty one too. It replaces the whole file: to change lines of one that exists, use `*** Update File`."),
    RENAME_WITHOUT_HUNK(
            call -> call.failedWith("is empty") && call.hasLine(line -> line.startsWith(PatchFile.MOVE)),
            "Nothing was changed: `*** Move to` needs a hunk after it. To rename a file and no more, run `mv`."),
    FILE_NAMED_TWICE(
            call -> call.failedWith("multiple operations"),
            "Nothing was changed: a patch may name a file only once. Put all its hunks under one marker, in the order of the file."),
    HEADER_NOT_FOUND(
            call -> call.failedWith("Failed to find context") || call.failedWith("in update hunk: '@@"),
            "Nothing was changed. A hunk has one `@@` line, and what follows the `@@` must be a whole line of the file, above the"
                    + " change and below the hunk before. A bare `@@` with more kept lines also works."),
    LINES_NOT_FOUND(
            call -> call.failedWith("Failed to find expected lines"),
            "Nothing was changed, in any file of this patch. Read the file again, and copy kept and removed lines whole and"
                    + " exactly, with the hunks in the order of the file."),
    QUOTED_PATH(
            call -> call.hasFile(file -> file.path().matches("([`\"']).+\\1")),
            "The quotes round a path were taken as part of the file's name. Write paths bare.");

    /** A call with the start of its result. A history is long, so the input is decoded only when a row needs it. */
    public record Call(String name, Supplier<String> input, String result, boolean maySearch) {
        private boolean isUnsupported() {
            return result.startsWith(UNSUPPORTED);
        }

        private boolean isPatch() {
            return name.equals(Patches.TOOL);
        }

        private boolean wasApplied() {
            return isPatch() && result.contains("Success. Updated");
        }

        private boolean failed() {
            return isPatch() && result.startsWith("apply_patch verification failed");
        }

        private boolean failedWith(String words) {
            return failed() && result.lines().findFirst().orElse("").contains(words);
        }

        private boolean hasLine(Predicate<String> wanted) {
            return Patches.linesOf(input.get()).stream().anyMatch(wanted);
        }

        private boolean hasFile(Predicate<PatchFile> wanted) {
            return isPatch()
                    && PatchFile.allIn(Patches.linesOf(input.get())).stream().anyMatch(wanted);
        }
    }

    private static final String UNSUPPORTED = "unsupported call";

    /** Codex says within so many characters how a patch went. */
    private static final int PATCH_RESULT = 400;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Predicate<Call> fits;

    private final String sentence;

    Hint(Predicate<Call> fits, String sentence) {
        this.fits = fits;
        this.sentence = sentence;
    }

    /** How much of this tool's result the rows read. */
    public static int charactersToRead(String tool) {
        return tool.equals(Patches.TOOL) ? PATCH_RESULT : UNSUPPORTED.length();
    }

    public static Optional<Hint> of(Call call) {
        return call.isPatch() || call.isUnsupported()
                ? Arrays.stream(values()).filter(hint -> hint.fits.test(call)).findFirst()
                : Optional.empty();
    }

    /** What the model is told. */
    public String text() {
        return "Hint: " + sentence;
    }

    /** The name in the log. */
    public String label() {
        return "hint-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
