package codexbridge.testing;

import codexbridge.base.DaemonThreads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import net.jqwik.api.JqwikException;
import net.jqwik.api.lifecycle.AroundTryHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.TryExecutionResult;
import net.jqwik.api.lifecycle.TryExecutor;
import net.jqwik.api.lifecycle.TryLifecycleContext;

/** Fails any try of a property that hangs. Jupiter's own limit does not reach jqwik. It is named in META-INF/services. */
public final class PropertyTimeLimit implements AroundTryHook {
    private static final Duration LIMIT = Duration.ofMinutes(2);
    private static final ExecutorService THREADS = DaemonThreads.pool("property");

    @Override
    public TryExecutionResult aroundTry(TryLifecycleContext context, TryExecutor attempt, List<Object> parameters) {
        Future<TryExecutionResult> result = THREADS.submit(() -> attempt.execute(parameters));
        try {
            return result.get(LIMIT.toSeconds(), TimeUnit.SECONDS);
        } catch (TimeoutException | ExecutionException | InterruptedException e) {
            result.cancel(true);
            // Shrinking a hang would wait as long again for each step.
            throw new JqwikException("a try did not end on " + parameters, e);
        }
    }

    @Override
    public PropagationMode propagateTo() {
        return PropagationMode.ALL_DESCENDANTS;
    }
}
