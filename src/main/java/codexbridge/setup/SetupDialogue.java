package codexbridge.setup;

import codexbridge.base.UserError;
import codexbridge.config.Readiness;
import codexbridge.config.SecretFinder;
import codexbridge.config.Variables;
import codexbridge.provider.ListedModel;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import codexbridge.turn.Failure;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The questions that set a provider up, for a first run and for {@code profile add}. A key that is pasted too early is wiped from the screen. */
record SetupDialogue(Context context) {
    private static final int MOST_MODELS_SHOWN = 30;
    private static final String KEY_QUESTION = "Name of the variable with the API key (empty for none)";
    private static final String EXAMPLE = "https://api.example.com/v1";

    /** A whole address. {@code check} throws a {@link UserError} for one that will not do. */
    String address(String question, Consumer<String> check) {
        return partOfAddress(
                question, answer -> SecretFinder.isKeyRatherThanVariable(answer) && !answer.matches(".*[:.].*"), check);
    }

    /** The value of a variable in an address, which may be all of it. */
    String variableOfAddress(String variable, Consumer<String> check) {
        return partOfAddress(variable, SecretFinder::looksLikeKey, check);
    }

    /** For a provider that has no key yet, and so cannot be asked for its list. The answer may be "". */
    String modelUnlisted(String variable) {
        String question = variable + " (empty to ask the server)";
        return context.questions().ask(question, "", answer -> {
            if (SecretFinder.looksLikeKey(answer)) {
                erase(question, answer);
                throw new UserError("That looks like a key, which is asked for later.");
            }
            return answer;
        });
    }

    String wire() {
        return context.questions()
                .ask(
                        "API (" + String.join(", ", Protocol.NAMES) + ")",
                        "chat",
                        answer -> NewProfile.checkedWire(answer.toLowerCase(Locale.ROOT)));
    }

    /** The name of a variable, or "". A key that is pasted in its place goes to {@code keep}, which returns a name for it. */
    String keyVariable(UnaryOperator<String> keep) {
        return context.questions().ask(KEY_QUESTION, "", answer -> {
            String variable = answer.replaceFirst("^\\$", "");
            if (SecretFinder.isKeyRatherThanVariable(variable) && answer.matches("[!-~]+")) {
                erase(KEY_QUESTION, answer);
                return keep.apply(answer);
            }
            if (!variable.isEmpty() && !Variables.isName(variable)) {
                throw new UserError("A name has letters, digits and _, like WORK_API_KEY.");
            }
            return variable;
        });
    }

    /** One of the provider's list, or any other id. */
    String model(Profile profile) {
        List<String> ids = profile.modelIds();
        try {
            List<String> listed = context.discovery().list(Readiness.require(profile)).stream()
                    .map(ListedModel::id)
                    .toList();
            ids = listed.isEmpty() ? ids : listed;
        } catch (Failure | UserError failure) {
            context.say("no model list: " + failure.getMessage());
        }
        for (int i = 0; i < Math.min(ids.size(), MOST_MODELS_SHOWN); i++) {
            context.out().printf("%3d  %s%n", i + 1, ids.get(i));
        }
        if (ids.size() > MOST_MODELS_SHOWN) {
            context.out().println("     and " + (ids.size() - MOST_MODELS_SHOWN) + " more");
        }
        String usual = profile.defaultModel().isEmpty() && !ids.isEmpty() ? ids.get(0) : profile.defaultModel();
        List<String> offered = ids;
        return context.questions().ask(ids.isEmpty() ? "Model id" : "Model (number or id)", usual, answer -> {
            if (answer.matches("\\d+")
                    && !offered.isEmpty()
                    && !offered.contains(answer)
                    && ProviderMenu.numbered(offered, answer).isEmpty()) {
                throw new UserError("Type a number from 1 to " + offered.size() + ", or an id.");
            }
            if (!offered.contains(answer) && SecretFinder.looksLikeKey(answer)) {
                throw new UserError("That looks like a key. If it is the id, pass it with --model.");
            }
            return ProviderMenu.numbered(offered, answer).orElse(answer);
        });
    }

    private String partOfAddress(String question, Predicate<String> isKey, Consumer<String> check) {
        return context.questions().ask(question, "", answer -> {
            if (isKey.test(answer)) {
                erase(question, answer);
                throw new UserError(
                        "That looks like a key, which is asked for later. First the address, like " + EXAMPLE + ".");
            }
            if (answer.isEmpty()) {
                throw new UserError("Type its value. A whole address looks like " + EXAMPLE + ".");
            }
            check.accept(answer);
            return answer;
        });
    }

    private void erase(String question, String answer) {
        context.questions().erase(question.length() + ": ".length() + answer.length());
    }
}
