package codexbridge.provider;

/** Where a provider's key comes from. */
public interface KeySource {
    KeySource NONE = () -> "";

    /** "" if there is none. Throws a {@link Failure} if it has to be fetched, and cannot be. */
    String key();

    /** Whether there is now a key other than the one that the provider has {@code refused}. */
    default boolean renew(String refused) {
        return false;
    }
}
