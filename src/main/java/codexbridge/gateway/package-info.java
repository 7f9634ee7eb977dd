/**
 * One turn from start to end: reads the request, calls the provider through its wire or the relay, and writes the
 * reply. Knows nothing of how a client is connected.
 */
@NullMarked
package codexbridge.gateway;

import org.jspecify.annotations.NullMarked;
