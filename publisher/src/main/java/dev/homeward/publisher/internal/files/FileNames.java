package dev.homeward.publisher.internal.files;

import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Makes file names from users' text: inside the folder, valid on every system, and distinct even without case. */
final class FileNames {
    private static final int LONGEST_STEM = 120;
    private static final Pattern WINDOWS_DEVICE = Pattern.compile("(?i)(con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?");

    private final Map<String, Integer> uses = new HashMap<>();

    /** Keeps a name from being handed out. */
    void reserve(String fileName) {
        uses.put(fileName.toLowerCase(Locale.ROOT), 1);
    }

    boolean isFree(String fileName) {
        return !uses.containsKey(fileName.toLowerCase(Locale.ROOT));
    }

    /** The text, percent-encoded, and with ~2, ~3 and so on if that name is taken. */
    String claim(String text, String extension) {
        return claimEncoded(encode(text), extension);
    }

    String claimEncoded(String stem, String extension) {
        while (true) {
            int use = uses.merge((stem + extension).toLowerCase(Locale.ROOT), 1, Integer::sum);
            String name = use == 1 ? stem + extension : stem + "~" + use + extension;
            if (use == 1 || !uses.containsKey(name.toLowerCase(Locale.ROOT))) {
                return name;
            }
        }
    }

    private static String encode(String text) {
        boolean device = WINDOWS_DEVICE.matcher(text).matches();
        StringBuilder stem = new StringBuilder();
        for (byte b : text.getBytes(StandardCharsets.UTF_8)) {
            boolean word = b == '_' || (b > 0 && Character.isLetterOrDigit(b));
            boolean safe = stem.isEmpty() ? word && !device : word || b == '-' || b == '.';
            if (stem.length() < LONGEST_STEM) {
                stem.append(
                        safe
                                ? Character.toString(b)
                                : "%" + HexFormat.of().withUpperCase().toHexDigits(b));
            }
        }
        return stem.toString();
    }
}
