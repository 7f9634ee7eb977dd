/**
 * Providers that speak the Responses API themselves. Nothing is translated: the request gets a model and credentials,
 * loses what other providers left in its history, and is otherwise passed on.
 */
@NullMarked
package codexbridge.wire.relay;

import org.jspecify.annotations.NullMarked;
