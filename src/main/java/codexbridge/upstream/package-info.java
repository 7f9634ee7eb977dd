/**
 * HTTP to providers: connections, proxies, deadlines, cancelling, and the framing of JSON in a stream or a document.
 * Reads no field of that JSON.
 */
@NullMarked
package codexbridge.upstream;

import org.jspecify.annotations.NullMarked;
