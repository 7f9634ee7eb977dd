/** Undertow: routes, access, limits, and SSE and WebSocket framing. Knows no provider and translates nothing. */
@NullMarked
package codexbridge.server;

import org.jspecify.annotations.NullMarked;
