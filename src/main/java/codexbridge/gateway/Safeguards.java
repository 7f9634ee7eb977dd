package codexbridge.gateway;

import codexbridge.usage.Budget;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the user keeps from providers.
 *
 * @param toolTypes the only types of tool that may reach one; null for no such list
 * @param keys gives every key that is known, with the name that stands in for it
 */
public record Safeguards(
        Gatekeeper gatekeeper, @Nullable List<String> toolTypes, Supplier<Map<String, String>> keys, Budget budget) {}
