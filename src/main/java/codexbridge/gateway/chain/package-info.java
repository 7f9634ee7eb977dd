/**
 * The links that a request passes on its way to a provider, each with one job, and the seam between them. No link ends
 * the response.
 */
@NullMarked
package codexbridge.gateway.chain;

import org.jspecify.annotations.NullMarked;
