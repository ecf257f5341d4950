package dev.homeward.ingest.internal.files;

import dev.homeward.ingest.internal.text.TextScanner;
import java.io.IOException;
import java.util.regex.Pattern;

/** How a file is laid out, as one of its lines shows. */
enum Layout {
    JSON_LINES,
    /** One array, or indented objects in a row. */
    JSON_DOCUMENT,
    GRAPH,
    UNKNOWN;

    private static final int LOOK_AHEAD = 32;

    /** A tag that is a plain word could begin a title, so an id must follow it. */
    private static final Pattern GRAPH_LINE = Pattern.compile(
            "VERTEX|EDGE|FIX(\\s|$)|(ODOMETRY|LANDMARK|BR|EQUIV)[^\\w\\r\\n]+\\d+[^\\w\\r\\n]+\\d",
            Pattern.CASE_INSENSITIVE);

    /** Judges by the text that the scanner stands at, and consumes none of it. */
    static Layout at(TextScanner text) throws IOException {
        int first = text.peek(0);
        if (first != '{' && first != '[') {
            return startsWithGraphTag(text) ? GRAPH : UNKNOWN;
        }
        int ahead = 1;
        boolean newLine = false;
        for (; TextScanner.isSpace(text.peek(ahead)); ahead++) {
            newLine |= text.peek(ahead) == '\n' || text.peek(ahead) == '\r';
        }
        int second = text.peek(ahead);
        boolean comment = second == '#' || second == '/';
        if (first == '[') {
            return second == '{' || second == ']' || comment ? JSON_DOCUMENT : UNKNOWN;
        }
        if (newLine) {
            return second == '"' || comment ? JSON_DOCUMENT : UNKNOWN;
        }
        return second == '"' || second == '\'' || second == '}' ? JSON_LINES : UNKNOWN;
    }

    private static boolean startsWithGraphTag(TextScanner text) throws IOException {
        StringBuilder start = new StringBuilder();
        for (int i = 0; i < LOOK_AHEAD && text.peek(i) != TextScanner.END; i++) {
            start.append((char) text.peek(i));
        }
        return GRAPH_LINE.matcher(start).lookingAt();
    }
}
