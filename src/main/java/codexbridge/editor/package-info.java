/**
 * What editors start in the place of Codex: the shim, and the proxy in front of the app server. Starts no adapter, and
 * calls no provider.
 */
@NullMarked
package codexbridge.editor;

import org.jspecify.annotations.NullMarked;
