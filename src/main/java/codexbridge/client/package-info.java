/**
 * One client for all requests to providers and search services: adds the key, renews it, and reads an error. Knows no
 * turn and no format.
 */
@NullMarked
package codexbridge.client;

import org.jspecify.annotations.NullMarked;
