package codexbridge.doctor;

import codexbridge.base.UserError;
import codexbridge.config.Readiness;
import codexbridge.discovery.Discovery;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.turn.Failure;
import codexbridge.upstream.Upstream;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;

/** Whether a provider takes a key, by one very short turn. {@code detail} is "" if it does. */
public record KeyTrial(Outcome outcome, String detail) {
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    /** The least that OpenAI allows. */
    private static final int TOKENS = 16;

    private static final Pattern INVALID_KEY = Pattern.compile(
            "(?i)(invalid|incorrect|expired|revoked)\\W([\\w-]+\\W){0,2}(key|token)|(key|token)(.is|.has)?.(invalid|not valid|incorrect|expired)|auth\\w+.fail");
    private static final Pattern BEYOND_THE_KEY =
            Pattern.compile("(?i)\\b(models?|plans?|tier|subscri\\w+|upgrade|scopes?|permissions?)\\b");

    public enum Outcome {
        ACCEPTED,
        REFUSED,
        /** No answer told, or the key is good and its account is not. */
        DOUBTFUL
    }

    public static KeyTrial of(Profile profile, Doctor.Adapters adapters, Map<String, String> environment) {
        if (profile.search().only()) {
            return bySearch(profile, adapters, environment);
        }
        Discovery discovery = new Discovery(new Upstream(environment), null, line -> {});
        try {
            Profile usable = discovery.withModel(Readiness.require(profile));
            try (TestBench bench =
                    new TestBench(adapters, environment, usable.model(usable.defaultModel()), null, null)) {
                Probe.Answer answer = bench.live()
                        .send(bench.live().request("Reply with \"ok\".").put("max_output_tokens", TOKENS), PATIENCE);
                if (answer.error().isEmpty()) {
                    return new KeyTrial(Outcome.ACCEPTED, "");
                }
                // Only an empty account and a spent plan come with advice.
                boolean refused = answer.advice().isEmpty() && isOfTheKey(answer.status(), answer.error());
                return answer.blamesAccount()
                        ? new KeyTrial(refused ? Outcome.REFUSED : Outcome.DOUBTFUL, answer.error())
                        : byList(profile, discovery, answer.error());
            }
        } catch (UserError | Failure | Verdict.Failed noTurn) {
            return byList(
                    profile, discovery, profile.credentials().secrets().mask(String.valueOf(noTurn.getMessage())));
        }
    }

    /** A good key may be turned away from one model, or by its plan. */
    private static boolean isOfTheKey(int status, String error) {
        return status / 100 == 4
                && (INVALID_KEY.matcher(error).find()
                        || (status == 401 && !BEYOND_THE_KEY.matcher(error).find()));
    }

    private static KeyTrial bySearch(Profile service, Doctor.Adapters adapters, Map<String, String> environment) {
        try (TestBench bench = new TestBench(adapters, environment, service.model("none"), service, null)) {
            Probe.Answer answer =
                    bench.live().search("search_query", Json.object().put("q", SearchCheck.QUERY));
            String error = SearchCheck.errorIn(answer);
            int status = answer.cause().map(Failure::status).orElse(0);
            boolean refused = isOfTheKey(status, error);
            return new KeyTrial(
                    error.isEmpty() ? Outcome.ACCEPTED : refused ? Outcome.REFUSED : Outcome.DOUBTFUL, error);
        }
    }

    /** Tries the key on the list of models. That can only refuse it, since some providers show theirs to anyone. */
    private static KeyTrial byList(Profile profile, Discovery discovery, String why) {
        try {
            if (profile.problem() == null) {
                discovery.list(profile);
            }
        } catch (Failure failure) {
            if (failure.status() == 401 && isOfTheKey(401, failure.message())) {
                return new KeyTrial(Outcome.REFUSED, profile.name() + ": " + failure.message());
            }
        }
        return new KeyTrial(Outcome.DOUBTFUL, why);
    }
}
