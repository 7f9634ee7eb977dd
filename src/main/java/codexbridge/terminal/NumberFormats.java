package codexbridge.terminal;

import java.util.Locale;

/** Numbers as people read them. */
public final class NumberFormats {
    private NumberFormats() {}

    /** With commas between the thousands. A number format would load locale data just to exit. */
    public static String grouped(long number) {
        return Long.toString(number).replaceAll("\\B(?=(\\d{3})+$)", ",");
    }

    /** In at most six characters, up to a million million. */
    public static String rounded(long number) {
        if (number < 100_000) {
            return grouped(number);
        }
        int power = number < 999_950 ? 1 : number < 999_950_000 ? 2 : 3;
        return String.format(Locale.ROOT, "%.1f%c", number / Math.pow(1000, power), " kMG".charAt(power));
    }

    public static String percent(long part, long whole) {
        return (whole == 0 ? 0 : 100 * part / whole) + "%";
    }

    public static String dollars(double amount) {
        return String.format(Locale.ROOT, amount < 1 ? "$%.4f" : "$%.2f", amount);
    }
}
