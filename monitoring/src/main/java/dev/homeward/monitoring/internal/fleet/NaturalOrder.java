package dev.homeward.monitoring.internal.fleet;

/** Orders names as people do: r2 comes before r10. */
final class NaturalOrder {
    private NaturalOrder() {}

    static int compare(String a, String b) {
        int digitsEnd = 0;
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            if (i >= digitsEnd && isDigit(a, i) && isDigit(b, i)) {
                digitsEnd = endOfDigits(a, i);
                int byNumberOfDigits = digitsEnd - endOfDigits(b, i);
                if (byNumberOfDigits != 0) {
                    return byNumberOfDigits;
                }
            }
            if (a.charAt(i) != b.charAt(i)) {
                return a.charAt(i) - b.charAt(i);
            }
        }
        return a.length() - b.length();
    }

    private static int endOfDigits(String text, int start) {
        int end = start;
        while (end < text.length() && isDigit(text, end)) {
            end++;
        }
        return end;
    }

    private static boolean isDigit(String text, int index) {
        return text.charAt(index) >= '0' && text.charAt(index) <= '9';
    }
}
