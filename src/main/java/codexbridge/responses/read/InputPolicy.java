package codexbridge.responses.read;

/** What to do with input that cannot be carried to a provider. */
public enum InputPolicy {
    /** For Codex, whose user cannot take a picture, a tool or an item back, and who would send it again with every turn. */
    OMIT,

    /** For a program, which can change its request once it hears why. */
    REFUSE;

    public boolean mayOmit() {
        return this == OMIT;
    }
}
