/** Talking to a person: questions, hidden input, tables, figures and progress. Knows no provider and no command. */
@NullMarked
package codexbridge.terminal;

import org.jspecify.annotations.NullMarked;
