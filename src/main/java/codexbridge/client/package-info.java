/**
 * One client for the requests to providers and search services: adds the key, renews it after a 401, and throws an
 * error status as a failure. Does not read a good answer.
 */
@NullMarked
package codexbridge.client;

import org.jspecify.annotations.NullMarked;
