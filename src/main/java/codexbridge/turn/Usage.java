package codexbridge.turn;

/** Token counts. {@code input} includes {@code cached} (cache hits) and {@code cacheWrites}, and {@code output} includes {@code reasoning}. */
public record Usage(long input, long cached, long cacheWrites, long output, long reasoning) {
    public static final Usage NONE = new Usage(0, 0, 0, 0, 0);

    /** Far beyond any real count, and far below what would overflow a sum or a percentage. */
    private static final long MOST = 1_000_000_000_000_000L;

    public Usage {
        input = bounded(input);
        cached = bounded(cached);
        cacheWrites = bounded(cacheWrites);
        output = bounded(output);
        reasoning = bounded(reasoning);
    }

    private static long bounded(long count) {
        return Math.max(0, Math.min(count, MOST));
    }

    public Usage plus(Usage other) {
        return new Usage(
                input + other.input,
                cached + other.cached,
                cacheWrites + other.cacheWrites,
                output + other.output,
                reasoning + other.reasoning);
    }
}
