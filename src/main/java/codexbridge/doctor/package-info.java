/** The checks of a provider and their report. It is a client of the running adapter, and knows no provider's format. */
@NullMarked
package codexbridge.doctor;

import org.jspecify.annotations.NullMarked;
