/** Follows what the providers' prompt caches hold of each conversation, and counts what they miss. */
@NullMarked
package codexbridge.gateway.cache;

import org.jspecify.annotations.NullMarked;
