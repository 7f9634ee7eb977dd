/**
 * Web search and pages, by the table in a service's profile. It contacts only that service, and sends it no
 * conversation.
 */
@NullMarked
package codexbridge.search;

import org.jspecify.annotations.NullMarked;
