package codexbridge.turn;

import codexbridge.base.Ids;
import java.util.Set;
import java.util.regex.Pattern;

/** The call ids that a provider accepts. */
public enum CallIdForm {
    PLAIN("[A-Za-z0-9_-]{1,40}"),
    /** Also ids like {@code functions.f:0}, which some models need to see again. */
    LOOSE("[A-Za-z0-9_.:-]{1,128}"),
    NINE("[A-Za-z0-9]{9}");

    private final Pattern valid;

    CallIdForm(String valid) {
        this.valid = Pattern.compile(valid);
    }

    /** Adds {@code id} to {@code taken}, or a stand-in that depends only on it and its {@code position} among calls. */
    String claim(String id, int position, Set<String> taken) {
        String candidate = valid.matcher(id).matches() ? id : Ids.digest(id);
        while (!taken.add(candidate)) {
            candidate = Ids.digest(candidate + "#" + position);
        }
        return candidate;
    }
}
