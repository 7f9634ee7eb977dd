package codexbridge.gateway.chain;

import codexbridge.base.Printable;
import codexbridge.provider.Model;
import codexbridge.responses.read.Request;
import codexbridge.responses.read.UserNotices;
import codexbridge.turn.Failure;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** Words for the user when a spare takes over, and when the first model is back. The conversation's last such notice tells where it stood. */
final class RouteNotices {
    private static final String TAKES_OVER = " takes over.";
    private static final String IS_BACK = " is back.";
    private static final int LONGEST_CAUSE = 160;

    private RouteNotices() {}

    /** For a reply from {@code model} after these {@code setbacks}; "" if that is no news. */
    static String of(Request request, List<Setback> setbacks, Model model) {
        String last = UserNotices.allIn(request)
                .filter(notice -> notice.endsWith(TAKES_OVER) || notice.endsWith(IS_BACK))
                .reduce("", (earlier, later) -> later);
        if (setbacks.isEmpty()) {
            return last.startsWith(model.fullName() + " ") && last.endsWith(TAKES_OVER)
                    ? model.fullName() + IS_BACK
                    : "";
        }
        Failure failure = setbacks.get(0).failure();
        String ending = ", so " + model.fullName() + TAKES_OVER;
        return last.endsWith(ending)
                ? ""
                : setbacks.get(0).model().fullName()
                        + (failure.kind() == Failure.Kind.ACCOUNT ? " cannot be used (" : " has failed (")
                        + causeOf(failure) + ")" + ending;
    }

    /** The start of the failure's words, on one line, and when it is over. */
    static String causeOf(Failure failure) {
        String words = Printable.of(failure.message().split(Failure.FIX, 2)[0]).replaceAll("\\s+", " ");
        // Cut at a space, so that no half of a key escapes masking.
        String start = words.length() <= LONGEST_CAUSE
                ? words
                : words.substring(0, words.lastIndexOf(' ', LONGEST_CAUSE) + 1) + "…";
        return start.replaceFirst("\\.$", "") + until(failure);
    }

    /** When a wait that is worth naming ends, as a clause; or "". */
    static String until(Failure failure) {
        Duration wait = failure.retryAfter();
        return wait == null || wait.toMinutes() < 2
                ? ""
                : "; until "
                        + DateTimeFormatter.ofPattern(wait.toHours() < 12 ? "HH:mm" : "d MMM HH:mm", Locale.ENGLISH)
                                .format(ZonedDateTime.now(ZoneId.systemDefault())
                                        .plus(wait));
    }
}
