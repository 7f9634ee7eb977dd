package codexbridge.mend;

import codexbridge.base.Lists;
import java.util.List;

/** The names of other agents' tools, which models call out of habit. Case and separators are set aside. */
final class ForeignTools {
    private static final List<String> RUNNING = Lists.words("""
            bash sh zsh shell powershell terminal cmd command exec execute run python localshell shellcommand containerexec
            runcommand runshell runshellcommand runbash runterminalcmd runinterminal executecommand executebash executeshell""");
    private static final List<String> READING = Lists.words("""
            read readfile readfiles view viewfile openfile cat ls listdir listdirectory listfiles glob grep grepfiles
            grepsearch find findfiles searchfiles filesearch codebasesearch""");
    private static final List<String> WRITING = Lists.words("""
            write writefile writetofile createfile savefile edit editfile multiedit updatefile replace strreplace
            strreplaceeditor strreplacebasededittool replaceinfile searchreplace applydiff patch deletefile movefile""");

    private ForeignTools() {}

    static boolean isOne(String name) {
        return runsOrReads(name) || writes(name);
    }

    static boolean runsOrReads(String name) {
        return RUNNING.contains(bare(name)) || READING.contains(bare(name));
    }

    static boolean writes(String name) {
        return WRITING.contains(bare(name));
    }

    private static String bare(String name) {
        return ToolNames.letters(name.substring(name.lastIndexOf('.') + 1));
    }
}
