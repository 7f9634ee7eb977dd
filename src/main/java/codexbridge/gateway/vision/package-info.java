/**
 * Has a second model describe pictures for one that cannot see, and keeps each description in the client's history. It knows no
 * wire: a description is an ordinary request to the gateway.
 */
@NullMarked
package codexbridge.gateway.vision;

import org.jspecify.annotations.NullMarked;
