package codexbridge.gateway;

/**
 * What stays out of a history because the provider refused it. Both count from the history's start, so that later
 * requests leave the same out, and what is added later is sent.
 *
 * @param pictures how many of the oldest pictures
 * @param reasoningBefore how many items lose their reasoning
 * @param historySize the number of items in the history that was refused
 */
record Omissions(int pictures, int reasoningBefore, int historySize) {
    static final Omissions NONE = new Omissions(0, 0, 0);
}
