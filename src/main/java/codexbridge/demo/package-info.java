/**
 * A scripted Chat Completions provider with no model behind it. It serves first use without a key, the doctor's injected
 * faults and start-up training. Knows nothing of the adapter.
 */
@NullMarked
package codexbridge.demo;

import org.jspecify.annotations.NullMarked;
