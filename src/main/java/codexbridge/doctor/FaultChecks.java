package codexbridge.doctor;

import codexbridge.config.Profiles;
import codexbridge.demo.DemoServer;
import codexbridge.json.Json;
import codexbridge.provider.Profile;
import codexbridge.turn.FailureId;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** The checks that things go wrong in the right way. The staged faults come from the demo provider. */
record FaultChecks(TestBench bench) {
    private static final String OUR_BUG =
            "this is a fault of codex-bridge; reinstall it, and report this output if it stays.";
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    Verdict upstreamErrors() {
        try (DemoServer demo = new DemoServer()) {
            Probe.Answer injected = staged(demo, DemoServer.FAILING_MODEL, Json.object());
            if (injected.status() != 500 || !injected.error().contains(DemoServer.FAILURE_MESSAGE)) {
                throw Verdict.failure(
                        "an injected 500 arrived as " + injected.status() + " " + Verdict.quote(injected.error()),
                        OUR_BUG);
            }
        }
        // Some providers clamp absurd settings, and some ignore the model's name.
        Probe live = bench.live();
        String prompt = "Reply with \"ok\".";
        boolean takesLimit =
                bench.model().droppedFields().stream().noneMatch(field -> field.matches("(?i).*max\\w*tokens"));
        for (ObjectNode bad : List.of(
                live.request(prompt)
                        .put("max_output_tokens", takesLimit ? Integer.valueOf(2_000_000_000) : null)
                        .put("temperature", 99),
                live.request(prompt).put("model", "no-such-" + TestBench.randomWord()))) {
            Probe.Answer answer = live.send(bad, Duration.ofMinutes(1));
            if (List.of(400, 404, 422).contains(answer.status())) {
                // The refusal is evidence only if a good request gets none.
                live.ask(live.request(prompt));
                return refused(answer);
            }
            if (!answer.error().isEmpty()) {
                throw answer.status() == 200 || answer.status() >= 500
                        ? Verdict.failure(
                                "a bad request came back as a fault, which Codex would retry: "
                                        + Verdict.quote(answer.error()),
                                "check --base-url for a proxy that rewrites errors.")
                        : live.refusal(answer);
            }
        }
        return Verdict.warn(
                "the injected 500 arrived, but the provider accepted both bad requests, so no real 400 was seen");
    }

    Verdict missingKey() {
        String variable = "DOCTOR_" + TestBench.randomWord().toUpperCase(Locale.ROOT);
        try (DemoServer demo = new DemoServer()) {
            Probe.Answer answer = staged(demo, "demo", Json.object().put("api_key", "$" + variable));
            if (demo.requests() > 0) {
                throw Verdict.failure("a request went out without a key", OUR_BUG);
            }
            if (answer.status() != 401 || !answer.error().contains(variable)) {
                throw Verdict.failure(
                        "the error does not name the variable: " + Verdict.quote(answer.error()), OUR_BUG);
            }
        }
        return Verdict.pass("a clear error, and no request sent");
    }

    Verdict timeout() {
        try (DemoServer demo = new DemoServer()) {
            Probe.Answer answer = staged(
                    demo, DemoServer.STALLING_MODEL, Json.object().put("timeout_seconds", new BigDecimal("0.5")));
            if (answer.status() != 504 || answer.failureId() != FailureId.SILENCE) {
                throw Verdict.failure(
                        "a stall ended in " + answer.status() + " " + Verdict.quote(answer.error()), OUR_BUG);
            }
        }
        return Verdict.pass("a stall ended in a 504");
    }

    private static Verdict refused(Probe.Answer answer) {
        if (answer.failureId() == FailureId.NO_MESSAGE) {
            throw Verdict.failure(
                    "the provider's " + answer.status() + " has no message",
                    "check --base-url for a proxy that rewrites errors.");
        }
        return Verdict.pass("a real " + answer.status() + " and an injected 500");
    }

    private Probe.Answer staged(DemoServer demo, String model, ObjectNode settings) {
        Profile profile = Profiles.staged("injected", settings.put("base_url", demo.baseUrl()));
        Probe probe = bench.injected(profile.model(model));
        return probe.send(probe.request("Reply with \"ok\"."), PATIENCE);
    }
}
