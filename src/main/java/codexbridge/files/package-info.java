/**
 * Text, TOML and .env files as people save them, and files that only their owner can read. Knows no setting.
 */
@NullMarked
package codexbridge.files;

import org.jspecify.annotations.NullMarked;
