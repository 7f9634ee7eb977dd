/**
 * What a server says of its models. Knows no turn and no client.
 */
@NullMarked
package codexbridge.discovery;

import org.jspecify.annotations.NullMarked;
