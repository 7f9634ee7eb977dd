/** HTTP to providers: connections, proxies, deadlines, cancelling and SSE framing. Knows no provider's format. */
@NullMarked
package codexbridge.upstream;

import org.jspecify.annotations.NullMarked;
