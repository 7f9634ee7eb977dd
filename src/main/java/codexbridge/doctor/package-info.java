/**
 * The checks of a provider and their report. It is a client of an adapter in its own process, and launches Codex as
 * {@code run} does.
 */
@NullMarked
package codexbridge.doctor;

import org.jspecify.annotations.NullMarked;
