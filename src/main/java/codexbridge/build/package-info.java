/** The programs that only the build and the installer run. Nothing depends on them. */
@NullMarked
package codexbridge.build;

import org.jspecify.annotations.NullMarked;
