/** Gemini's generateContent API. Which model thinks in which way is data in the profile. */
@NullMarked
package codexbridge.wire.gemini;

import org.jspecify.annotations.NullMarked;
