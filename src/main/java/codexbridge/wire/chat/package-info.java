/** Chat Completions. How its many providers differ is data in their profiles, never a test of their name. */
@NullMarked
package codexbridge.wire.chat;

import org.jspecify.annotations.NullMarked;
