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

    /** The words in the place of a picture that a model does not get. */
    public String missingPicture() {
        return switch (this) {
            case OMIT ->
                "[image] (left out, as the provider would not take it: you cannot see it, so do not guess what it shows)";
            case REFUSE -> "[image]";
        };
    }
}
