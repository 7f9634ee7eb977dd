/**
 * Writes a reply as the events and items of the Responses API, and looks it over for Codex. Knows no provider, and
 * reaches the client only through a {@code Recipient}.
 */
@NullMarked
package codexbridge.responses.write;

import org.jspecify.annotations.NullMarked;
