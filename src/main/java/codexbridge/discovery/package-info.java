/** What a server says of its models, and the cache of that. Knows no turn and no client. */
@NullMarked
package codexbridge.discovery;

import org.jspecify.annotations.NullMarked;
