package codexbridge.testing;

import java.util.List;
import java.util.regex.Pattern;

/** What a capable model would do with each of the doctor's prompts. */
public final class GoodModel {
    private GoodModel() {}

    public static Move.Say reply(View view) {
        String prompt = view.prompt();
        List<String> quoted = quotedIn(prompt);
        if (prompt.startsWith("List the files")) {
            return view.endsInResult
                    ? Move.say("There are "
                            + view.lastResult()
                                    .lines()
                                    .filter(file -> file.endsWith(".md"))
                                    .count() + ".")
                    : Move.calls(Move.shell("ls -1"));
        }
        if (view.endsInResult) {
            return Move.say(view.lastResult());
        }
        if (prompt.startsWith("Call record")) {
            return Move.calls(quoted.stream()
                    .map(value -> new Move.Call("record", "{\"value\":\"" + value + "\"}"))
                    .toArray(Move.Call[]::new));
        }
        if (prompt.contains("Call lookup")) {
            return Move.calling("lookup", "{key: 'door'}");
        }
        if (prompt.startsWith("Use apply_patch")) {
            return Move.calling(
                    "apply_patch",
                    "{input: '*** Begin Patch\\n*** Add File: note.txt\\n+" + quoted.get(1) + "\\n*** End Patch\\n'}");
        }
        if (prompt.contains("Report it")) {
            return Move.say("{\"reported_code\":\"" + quoted.get(0) + "\"}");
        }
        return Move.say(
                prompt.startsWith("What was") ? quotedIn(view.said.get(0)).get(0) : quoted.get(quoted.size() - 1));
    }

    private static List<String> quotedIn(String text) {
        return Pattern.compile("\"(.*?)\"")
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
