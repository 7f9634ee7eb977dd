/**
 * One turn from start to end: chooses the provider, calls it, fails over, recovers and accounts. Knows
 * nothing of how a client is connected.
 */
@NullMarked
package codexbridge.gateway;

import org.jspecify.annotations.NullMarked;
