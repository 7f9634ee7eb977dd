package codexbridge.gateway;

import codexbridge.client.ProviderClient;
import codexbridge.gateway.attempt.Dispatcher;
import codexbridge.gateway.attempt.LearnedSettings;
import codexbridge.gateway.chain.AddHints;
import codexbridge.gateway.chain.AnnounceLosses;
import codexbridge.gateway.chain.AnnounceMcpWait;
import codexbridge.gateway.chain.ApplyLessons;
import codexbridge.gateway.chain.AskAgain;
import codexbridge.gateway.chain.CallProvider;
import codexbridge.gateway.chain.Chain;
import codexbridge.gateway.chain.CompactOnOverflow;
import codexbridge.gateway.chain.DescribePictures;
import codexbridge.gateway.chain.Failover;
import codexbridge.gateway.chain.FitSummary;
import codexbridge.gateway.chain.KeepBudget;
import codexbridge.gateway.chain.LimitStep;
import codexbridge.gateway.chain.MaskKeys;
import codexbridge.gateway.chain.PaceRateLimits;
import codexbridge.gateway.chain.ProviderSlots;
import codexbridge.gateway.chain.QueueRequests;
import codexbridge.gateway.chain.RetryRefusals;
import codexbridge.gateway.chain.VerifyAnswer;
import codexbridge.gateway.chain.WaitOutOutage;
import codexbridge.responses.read.InputPolicy;
import codexbridge.responses.write.ReplyStyle;
import codexbridge.turn.Failure;
import codexbridge.turn.TurnClock;
import codexbridge.usage.Budget;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The two ways of a request to a provider, each from its outermost link on.
 *
 * @param keys gives every key that is known, with the name that stands in for it
 */
record Chains(
        Dispatcher dispatcher,
        ProviderClient client,
        LearnedSettings lessons,
        Supplier<Map<String, String>> keys,
        LaunchOverrides launch,
        Budget budget,
        ProviderSlots slots) {
    /** Codex has a person behind it who can change little of a request, so more is done for it. */
    Chain forCodex() {
        return Chain.of(
                ReplyStyle.CODEX,
                InputPolicy.OMIT,
                List.of(
                        next -> new MaskKeys(keys, next),
                        next -> new AnnounceMcpWait(launch.mcpServers(), next),
                        AddHints::new,
                        LimitStep::new,
                        PaceRateLimits::new,
                        next -> new WaitOutOutage(clock(), launch.isOfALaunch(), next),
                        next -> new Failover(clock(), next),
                        CompactOnOverflow::new,
                        next -> new ApplyLessons(lessons, next),
                        // Codex would send a provider's fault again, and each time it would be asked three times.
                        next -> new AskAgain(Failure.Kind.BAD_REQUEST, next),
                        FitSummary::new,
                        next -> new RetryRefusals(dispatcher::forCodex, next),
                        DescribePictures::new,
                        next -> new QueueRequests(slots, next),
                        AnnounceLosses::new,
                        next -> new KeepBudget(budget, next)),
                new CallProvider(dispatcher::forCodex, client, dispatcher.caches()));
    }

    /** A program gets what it asked for, or an error. Only a summary can be a dud for it. */
    Chain forPrograms() {
        return Chain.of(
                ReplyStyle.API,
                InputPolicy.REFUSE,
                List.of(
                        next -> new Failover(clock(), next),
                        next -> new VerifyAnswer(dispatcher::forPrograms, next),
                        next -> new ApplyLessons(lessons, next),
                        next -> new AskAgain(Failure.Kind.PROVIDER_FAULT, next),
                        FitSummary::new,
                        next -> new RetryRefusals(dispatcher::forPrograms, next),
                        DescribePictures::new,
                        next -> new QueueRequests(slots, next),
                        next -> new KeepBudget(budget, next)),
                new CallProvider(dispatcher::forPrograms, client, dispatcher.caches()));
    }

    private TurnClock clock() {
        return dispatcher.caches().clock();
    }
}
