/**
 * Providers that speak the Responses API themselves. A request is passed on, less what other providers left in its
 * history. For Codex, the reply is made whole, and the request is translated into plain forms if the server needs that.
 */
@NullMarked
package codexbridge.wire.responses;

import org.jspecify.annotations.NullMarked;
