package codexbridge.turn;

/** Token counts. {@code input} includes {@code cached} (cache hits) and {@code cacheWrites}, and {@code output} includes {@code reasoning}. */
public record Usage(long input, long cached, long cacheWrites, long output, long reasoning) {
    public static final Usage NONE = new Usage(0, 0, 0, 0, 0);

    public Usage plus(Usage other) {
        return new Usage(
                input + other.input,
                cached + other.cached,
                cacheWrites + other.cacheWrites,
                output + other.output,
                reasoning + other.reasoning);
    }
}
