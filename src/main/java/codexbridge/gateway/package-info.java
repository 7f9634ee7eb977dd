/**
 * One turn from start to end: admits the request, picks the chain for its client, and ends the response. Opens no
 * socket.
 */
@NullMarked
package codexbridge.gateway;

import org.jspecify.annotations.NullMarked;
