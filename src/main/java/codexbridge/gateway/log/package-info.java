/** The line of metadata that each request leaves, the bodies if the user asked for them, and the running totals. */
@NullMarked
package codexbridge.gateway.log;

import org.jspecify.annotations.NullMarked;
