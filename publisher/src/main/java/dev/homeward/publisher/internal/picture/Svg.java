package dev.homeward.publisher.internal.picture;

import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** An SVG document being put together. Lengths are in pixels, and are written to a tenth of one. */
final class Svg {
    private final StringBuilder text = new StringBuilder();
    private final Set<String> styles = new HashSet<>();

    /** Appends a line of markup. Doubles among the values are lengths; strings must have been escaped. */
    void add(String template, Object... values) {
        Object[] shown = values.clone();
        for (int i = 0; i < shown.length; i++) {
            shown[i] = shown[i] instanceof Double length ? length(length) : shown[i];
        }
        text.append(String.format(Locale.ROOT, template, shown)).append('\n');
    }

    void label(double x, double y, String style, String content) {
        add("<text x=\"%s\" y=\"%s\" class=\"%s\">%s</text>", x, y, style, escape(content));
    }

    /** Nothing if there is no data. */
    void path(String style, String data) {
        if (!data.isEmpty()) {
            uses(style);
            add("<path class=\"%s\" d=\"%s\"/>", style, data);
        }
    }

    /** {@code title} shows when the pointer rests on it. */
    void path(String style, String data, String title) {
        uses(style);
        add("<path class=\"%s\" d=\"%s\"><title>%s</title></path>", style, data, escape(title));
    }

    /** Notes a style for the legend, which explains only what is there. Words after the first are shades. */
    void uses(String style) {
        styles.add(style.split(" ", 2)[0]);
    }

    boolean hasUsed(String style) {
        return styles.contains(style);
    }

    static String point(double x, double y) {
        return length(x) + "," + length(y);
    }

    static String length(double pixels) {
        long tenths = Math.round(Math.abs(pixels) * 10);
        return (pixels < 0 && tenths > 0 ? "-" : "") + tenths / 10 + (tenths % 10 == 0 ? "" : "." + tenths % 10);
    }

    /** XML cannot hold U+FFFE and U+FFFF at all. */
    static String escape(String content) {
        return content.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replaceAll("[\\x{fffe}\\x{ffff}]", "?");
    }

    static String shorten(String name, int characters) {
        return name.codePointCount(0, name.length()) <= characters
                ? name
                : name.substring(0, name.offsetByCodePoints(0, Math.max(1, characters - 1))) + "…";
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
