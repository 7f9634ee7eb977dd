/**
 * What a server says of its models, and the cache of that. Sends no conversation: at most one word, which makes a
 * local server load a model.
 */
@NullMarked
package codexbridge.discovery;

import org.jspecify.annotations.NullMarked;
