package codexbridge.testing;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.time.Duration;
import java.util.List;
import net.jqwik.api.lifecycle.AroundTryHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.TryExecutionResult;
import net.jqwik.api.lifecycle.TryExecutor;
import net.jqwik.api.lifecycle.TryLifecycleContext;

/** Fails any try of a property that hangs. Jupiter's own limit does not reach jqwik. It is named in META-INF/services. */
public final class PropertyTimeLimit implements AroundTryHook {
    private static final Duration LIMIT = Duration.ofMinutes(2);

    @Override
    public TryExecutionResult aroundTry(TryLifecycleContext context, TryExecutor attempt, List<Object> parameters) {
        return assertTimeoutPreemptively(LIMIT, () -> attempt.execute(parameters), () -> "a try hung on " + parameters);
    }

    @Override
    public PropagationMode propagateTo() {
        return PropagationMode.ALL_DESCENDANTS;
    }
}
