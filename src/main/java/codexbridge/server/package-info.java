/**
 * Undertow: routes, access, limits, and SSE and WebSocket framing. It lists the providers' models, but calls no
 * provider and translates nothing.
 */
@NullMarked
package codexbridge.server;

import org.jspecify.annotations.NullMarked;
