/** Anthropic's Messages API. Which model thinks in which way is data in the profile. */
@NullMarked
package codexbridge.wire.anthropic;

import org.jspecify.annotations.NullMarked;
