package codexbridge.gateway.chain;

import codexbridge.turn.Failure;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What one step has cost so far, in all the requests that its client has made for it.
 *
 * @param inVain the trials that have not helped
 * @param brokeOff the models whose replies began and then failed
 */
record StepLedger(AtomicLong requests, Set<String> inVain, Map<String, Failure> brokeOff) {
    static final int MOST_REQUESTS = 25;

    StepLedger() {
        this(new AtomicLong(), ConcurrentHashMap.newKeySet(), new ConcurrentHashMap<>());
    }
}
