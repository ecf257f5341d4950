package dev.homeward.replay.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers for people to read, the same in every locale. */
public final class Words {
    private Words() {}

    /** "1 batch", "1,200 batches". */
    public static String count(long amount, String noun) {
        String plural = noun.endsWith("ch") ? "es" : "s";
        return String.format(Locale.ROOT, "%,d %s%s", amount, noun, amount == 1 ? "" : plural);
    }

    public static String metres(double value) {
        return String.format(Locale.ROOT, "%.4f m", value);
    }

    /** A line of a command's report, with the texts of all such lines in one column. */
    public static String labelled(String label, String text) {
        return String.format(Locale.ROOT, "  %-11s %s", label, text);
    }

    /** To so many digits, with an exponent only if the number is very large or very small. */
    public static String significant(double value, int digits) {
        if (value != 0 && !(Math.abs(value) >= 1e-6 && Math.abs(value) < 1e12)) {
            return String.format(Locale.ROOT, "%.2e", value);
        }
        return new BigDecimal(value, new MathContext(digits))
                .stripTrailingZeros()
                .toPlainString();
    }
}
