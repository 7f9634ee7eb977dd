package codexbridge.doctor;

import codexbridge.json.Json;
import codexbridge.provider.Adjustment;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Model;
import codexbridge.provider.Refusal;
import codexbridge.refusal.Refusals;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;

/** Looks for the settings under which failed checks pass, and keeps only those that a check cannot pass without. */
final class Fixer {
    private static final int MOST_ROUNDS = 3;

    private final TestBench bench;
    private Adjustments found;

    /** {@code adjustments} are those that refusals on the way to {@code result} have taught, with those that were tried. */
    private record Trial(Result result, Adjustments adjustments) {}

    Fixer(TestBench bench) {
        this.bench = bench;
        this.found = bench.learned();
    }

    Adjustments found() {
        return found;
    }

    /** Returns the result with the fix, if there is one. */
    Result fix(Check check, Result failed) {
        // What cured another check may cure this one, and a model may just have slipped.
        Trial trial = trial(check, List.of());
        List<Adjustment> tried = new ArrayList<>();
        for (int round = 0;
                trial.result().failed() && round < MOST_ROUNDS && tried.addAll(remedies(trial.result(), tried));
                round++) {
            trial = trial(check, tried);
        }
        if (!trial.result().worked()) {
            return failed;
        }
        for (Adjustment remedy : List.copyOf(tried)) {
            Trial without = trial(
                    check, tried.stream().filter(other -> !other.equals(remedy)).toList());
            if (without.result().worked()) {
                tried.remove(remedy);
                trial = without;
            }
        }
        found = found.plus(trial.adjustments());
        return trial.result();
    }

    /** Sends what Codex sends only now and then, so that its refusals are met here: each effort, and a title's request. */
    void survey() {
        TestBench variant = bench.with(found);
        Probe live = variant.live();
        List<ObjectNode> requests = new ArrayList<>();
        for (String effort : variant.model().efforts()) {
            requests.add(live.request("Reply with \"ok\".")
                    .set("reasoning", Json.object().put("effort", effort)));
        }
        requests.add(new ConversationChecks(variant).reporting("ok"));

        for (ObjectNode request : requests) {
            Result.of("survey", false, () -> Verdict.pass(live.ask(request).text()));
        }
        found = found.plus(variant.learned());
    }

    private Trial trial(Check check, List<Adjustment> remedies) {
        Adjustments tried = found.plus(new Adjustments(remedies));
        TestBench variant = bench.with(tried);
        Result result = variant.run(check);
        return new Trial(result, tried.plus(variant.learned()));
    }

    /** New ones, of one setting each. Those that fit any failure come only when no others are left. */
    private List<Adjustment> remedies(Result failed, List<Adjustment> tried) {
        Model model = bench.model().with(found);
        List<Refusal> rows = new Refusals(model.profile())
                .fixesFor(failed.verdict().id(), failed.verdict().detail());
        for (boolean general : List.of(false, true)) {
            List<Adjustment> fresh = rows.stream()
                    .filter(row -> (row.words().isEmpty() && row.codes().isEmpty()) == general)
                    .flatMap(row -> row.fix().all().stream())
                    .filter(remedy -> !tried.contains(remedy)
                            && !model.isSetByUser(Adjustments.of(remedy))
                            && !model.with(Adjustments.of(remedy)).settings().equals(model.settings()))
                    .distinct()
                    .toList();
            if (!fresh.isEmpty()) {
                return fresh;
            }
        }
        return List.of();
    }
}
