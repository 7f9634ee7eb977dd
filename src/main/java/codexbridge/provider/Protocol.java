package codexbridge.provider;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The API that a provider speaks: a profile's {@code wire}. */
public enum Protocol {
    CHAT,
    ANTHROPIC,
    GEMINI,
    RESPONSES,
    AZURE;

    /** As profiles spell them. */
    public static final List<String> NAMES = Arrays.stream(values())
            .map(each -> each.name().toLowerCase(Locale.ROOT))
            .toList();

    /** Whether this is the Responses API itself, so that nothing needs translating. */
    public boolean isRelayed() {
        return this == RESPONSES || this == AZURE;
    }
}
