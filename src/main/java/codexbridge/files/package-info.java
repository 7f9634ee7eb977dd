/**
 * Text, TOML and .env files as people save them, edits that keep the rest, caches, and private files and folders. Gives no key
 * of those files a meaning.
 */
@NullMarked
package codexbridge.files;

import org.jspecify.annotations.NullMarked;
