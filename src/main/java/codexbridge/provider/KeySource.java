package codexbridge.provider;

import codexbridge.turn.Cancellation;

/** Where a provider's key comes from. */
public interface KeySource {
    KeySource NONE = turn -> "";

    /** The key, or "" for none. It may have to be fetched, and a failure of that is thrown as a {@link Failure}. */
    String key(Cancellation turn);

    /** Fetches the key while the terminal is still ours, so that the user can be asked for a passphrase. */
    default void unlock() {}

    /** Whether there is now a key other than the one that the provider has {@code refused}. */
    default boolean renew(String refused, Cancellation turn) {
        return false;
    }
}
