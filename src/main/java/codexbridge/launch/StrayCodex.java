package codexbridge.launch;

import codexbridge.base.Ids;
import codexbridge.base.Processes;
import codexbridge.base.Windows;
import codexbridge.files.PrivateFile;
import codexbridge.files.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/** Finds a launch's Codex that has outlived its parent. {@code note} is the file for that on Windows, which tells no process's arguments. */
record StrayCodex(Path note, Predicate<List<String>> hasOurArguments) {
    void started(Process codex) {
        if (Windows.IS_HERE) {
            try {
                PrivateFile.create(note, nameOf(codex.toHandle()));
            } catch (IOException ignored) {
                // A stray would then not be found, which is no reason to stop a Codex that runs.
            }
        }
    }

    void kill() {
        String noted = Windows.IS_HERE ? TextFile.readIfSmall(note) : null;
        ProcessHandle.allProcesses()
                .filter(process -> noted == null
                        ? hasOurArguments.test(
                                List.of(process.info().arguments().orElse(new String[0])))
                        : noted.equals(nameOf(process)))
                .forEach(Processes::kill);
    }

    /** With its start, since an id is soon given to another process. One whose start is unknown matches nothing. */
    private static String nameOf(ProcessHandle process) {
        return process.pid() + " "
                + process.info().startInstant().map(Instant::toString).orElseGet(() -> Ids.fresh(""));
    }
}
