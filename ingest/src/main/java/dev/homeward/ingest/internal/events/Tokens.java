package dev.homeward.ingest.internal.events;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Reads single values of users' text, and quotes them in messages. */
public final class Tokens {
    /** What a pose id must be, as the end of a sentence. */
    public static final String ID_RULE = "a whole number from 0 to " + Long.MAX_VALUE;

    private static final int LONGEST_INTEGER = 100;
    private static final int QUOTED_CHARACTERS = 40;

    /** 1,000 and 1.000 are either, depending on the country. */
    private static final Pattern ONE_OR_A_THOUSAND = Pattern.compile("[1-9]\\d{0,2}[.,]000");

    private Tokens() {}

    /** A number in decimal notation. Java's own parser would also take "1f", "0x1p3" and "NaN". */
    public static double decimal(String text) {
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if ((c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E') {
                throw new NumberFormatException(text);
            }
        }
        return NumberInput.parseDouble(text, true);
    }

    /** A whole number, also when a tool has written it as 7.0 or 1e3. Never rounds. */
    public static long integer(String text) {
        if (text.length() > LONGEST_INTEGER) {
            throw new NumberFormatException("too long");
        }
        try {
            return new BigDecimal(text).longValueExact();
        } catch (ArithmeticException e) {
            throw new NumberFormatException(text);
        }
    }

    /** A finite number as a person or a spreadsheet wrote it: with a decimal point or a decimal comma. */
    public static double typedDecimal(String text) {
        double value = decimal(text.replace(',', '.').replace('−', '-'));
        if (!Double.isFinite(value)) {
            throw new NumberFormatException(text);
        }
        return value + 0.0;
    }

    /** A pose id from such a source. */
    public static long typedId(String text) {
        long id = integer(text.replace(',', '.'));
        if (id < 0 || (text.endsWith("000") && ONE_OR_A_THOUSAND.matcher(text).matches())) {
            throw new NumberFormatException(text);
        }
        return id;
    }

    /** The start of the text in quotes, safe to print. */
    public static String quote(String text) {
        return "'" + printable(text, QUOTED_CHARACTERS) + "'";
    }

    static String printable(String text, int characters) {
        StringBuilder shown = new StringBuilder();
        text.codePoints().limit(characters).forEach(c -> shown.appendCodePoint(isPrintable(c) ? c : '?'));
        return shown.length() < text.length() ? shown + "..." : shown.toString();
    }

    private static boolean isPrintable(int codePoint) {
        return !Character.isISOControl(codePoint) && Character.getType(codePoint) != Character.SURROGATE;
    }
}
