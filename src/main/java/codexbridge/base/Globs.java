package codexbridge.base;

/** Names with {@code *} for any text and {@code ?} for one character. */
public final class Globs {
    private Globs() {}

    public static boolean isOne(String name) {
        return name.contains("*") || name.contains("?");
    }

    /** Goes back only to the latest star, so a client's name cannot make it slow. */
    public static boolean matches(String glob, String name) {
        int inGlob = 0;
        int inName = 0;
        int afterStar = -1;
        int retryAt = 0;
        while (inName < name.length()) {
            char wanted = inGlob < glob.length() ? glob.charAt(inGlob) : 0;
            if (wanted == '*') {
                afterStar = ++inGlob;
                retryAt = inName;
            } else if (inGlob < glob.length() && (wanted == '?' || wanted == name.charAt(inName))) {
                inGlob++;
                inName++;
            } else if (afterStar < 0) {
                return false;
            } else {
                inGlob = afterStar;
                inName = ++retryAt;
            }
        }
        return glob.substring(inGlob).chars().allMatch(c -> c == '*');
    }
}
