/**
 * One run of Codex: the plan, the launcher, the choice of model, and the files and flags that we give Codex. Parses no
 * command line of ours, and knows no provider's format.
 */
@NullMarked
package codexbridge.launch;

import org.jspecify.annotations.NullMarked;
