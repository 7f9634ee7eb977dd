/**
 * The loop round a request's attempts, its remedies and failover, and what it has learned. Knows no provider's format,
 * and sends only through a {@code Dispatch}.
 */
@NullMarked
package codexbridge.gateway.recovery;

import org.jspecify.annotations.NullMarked;
