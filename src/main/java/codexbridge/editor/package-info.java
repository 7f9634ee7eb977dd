/**
 * What editors start in the place of Codex: the shim, and the proxy in front of the app server. Knows nothing of the
 * adapter.
 */
@NullMarked
package codexbridge.editor;

import org.jspecify.annotations.NullMarked;
