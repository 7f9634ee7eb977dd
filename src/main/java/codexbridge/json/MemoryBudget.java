package codexbridge.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * One request's budget of heap memory. What a client or a provider sends is charged to it, by an estimate on the high side,
 * before the memory is used; so a request that does not fit is turned away while all others go on. Charges go to the budget
 * that is bound to the thread, since trees are built in many places.
 */
public final class MemoryBudget implements AutoCloseable {
    /** A token in a tree, and in the two copies that translating makes of it. */
    static final long TOKEN_BYTES = 128;
    /** A character of an answer: in the buffers that collect it, and in the events that repeat it. */
    private static final long ANSWER_CHARACTER_BYTES = 20;

    private static final long LONGEST_ANSWER = 16 << 20;
    private static final long ITEM_CHARACTERS = 200;
    /** A budget is taken from the pool in such steps, so that most charges touch nothing shared. */
    private static final long STEP = 16 << 10;

    private static final ThreadLocal<MemoryBudget> BOUND = new ThreadLocal<>();

    /** The memory that all requests share. Part of it is only for small ones, so that large ones cannot shut them out. */
    public static final class Pool {
        private static final long SMALL = 4 << 20;

        private final AtomicLong taken = new AtomicLong();
        private final long capacity;
        private final long forLarge;

        /** Of the heap, some is for the program and its remembered responses, and some lets the collector work. */
        public Pool(long heap) {
            this.capacity = Math.max(heap / 4, (heap - (128 << 20)) / 8 * 7);
            this.forLarge = capacity - capacity / 12;
        }

        public MemoryBudget open() {
            return new MemoryBudget(this);
        }
    }

    /** There is no room for a charge. */
    public static final class Exhausted extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final boolean forGood;

        private Exhausted(String message, boolean forGood) {
            super(message, null, false, false);
            this.forGood = forGood;
        }

        /** Whether there would be none even with nothing else running. */
        public boolean isForGood() {
            return forGood;
        }
    }

    private final Pool pool;
    private long taken;
    private long working;
    private long answer;

    private MemoryBudget(Pool pool) {
        this.pool = pool;
    }

    /** Runs the work with its charges going to this budget, which only one thread at a time may do. */
    public <T> T bound(Supplier<T> work) {
        BOUND.set(this);
        try {
            return work.get();
        } finally {
            BOUND.remove();
        }
    }

    /** Until the work of the innermost {@link #scoped} ends, or else the request. */
    public static void charge(long bytes) {
        MemoryBudget budget = BOUND.get();
        if (budget != null) {
            budget.settle(budget.working + bytes, budget.answer);
        }
    }

    /** What {@code work} charges is given back when it ends. */
    public static <T> T scoped(Supplier<T> work) {
        MemoryBudget budget = BOUND.get();
        long before = budget == null ? 0 : budget.working;
        try {
            return work.get();
        } finally {
            if (budget != null) {
                budget.settle(before, budget.answer);
            }
        }
    }

    /** Charges for a piece of an answer that is kept until the request ends, and returns it. */
    public static String keep(String text) {
        keep(text.length());
        return text;
    }

    public static <T extends JsonNode> T keep(T tree) {
        keep(weightOf(tree));
        return tree;
    }

    /** The same for an item or a call, apart from its text. */
    public static void keepItem() {
        keep(ITEM_CHARACTERS);
    }

    @Override
    public void close() {
        pool.taken.addAndGet(-taken);
        taken = 0;
    }

    private static void keep(long characters) {
        MemoryBudget budget = characters == 0 ? null : BOUND.get();
        if (budget != null) {
            if (budget.answer + characters > LONGEST_ANSWER) {
                throw new Exhausted("the answer is larger than " + (LONGEST_ANSWER >> 20) + " MiB", true);
            }
            budget.settle(budget.working, budget.answer + characters);
        }
    }

    /** In characters of an answer. */
    private static long weightOf(JsonNode tree) {
        long weight = tree.isMissingNode()
                ? 0
                : TOKEN_BYTES / ANSWER_CHARACTER_BYTES
                        + (tree.isValueNode() ? tree.asText().length() : 0);
        for (JsonNode member : tree) {
            weight += weightOf(member);
        }
        for (Map.Entry<String, JsonNode> field : tree.properties()) {
            weight += field.getKey().length();
        }
        return weight;
    }

    /** Takes from the pool what these figures need. A charge that is refused changes nothing. */
    private void settle(long newWorking, long newAnswer) {
        long needed = newWorking + newAnswer * ANSWER_CHARACTER_BYTES;
        if (needed > taken || needed <= taken - 4 * STEP) {
            take(needed);
        }
        working = newWorking;
        answer = newAnswer;
    }

    private void take(long needed) {
        long wanted = needed + STEP;
        long total = pool.taken.addAndGet(wanted - taken);
        if (wanted > taken && total > (wanted <= Pool.SMALL ? pool.capacity : pool.forLarge)) {
            pool.taken.addAndGet(taken - wanted);
            boolean forGood = wanted > pool.forLarge;
            throw new Exhausted(
                    forGood
                            ? "it needs more than the " + (pool.forLarge >> 20)
                                    + " MiB of memory that one request may have"
                            : "too many large requests are running",
                    forGood);
        }
        taken = wanted;
    }
}
