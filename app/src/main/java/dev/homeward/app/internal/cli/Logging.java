package dev.homeward.app.internal.cli;

import java.util.List;
import java.util.Locale;

/** Sets log levels; the defaults are in simplelogger.properties. A logger keeps the level that it was made with. */
final class Logging {
    private static final String PREFIX = "org.slf4j.simpleLogger.";
    private static final List<String> LEVELS = List.of("error", "warn", "info", "debug");

    private static final List<String> QUIETED = List.of(
            "defaultLogLevel",
            "log.kafka",
            "log.org.apache.kafka",
            "log.org.apache.kafka.clients.producer.internals.Sender");

    private Logging() {}

    /** Returns whether the level is debug. */
    static boolean setLevel(String given) {
        String level = given.toLowerCase(Locale.ROOT);
        CommandFailure.require(LEVELS.contains(level), CommonFlags.LOG_LEVEL, "one of " + LEVELS, given);
        System.setProperty(PREFIX + "log.dev.homeward", level);
        if (!level.equals("debug")) {
            return false;
        }
        for (String library : QUIETED) {
            System.setProperty(PREFIX + library, "info");
        }
        return true;
    }
}
