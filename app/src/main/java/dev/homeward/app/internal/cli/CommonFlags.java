package dev.homeward.app.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The options that every command has. {@link Launcher} acts on them before a command's classes are loaded. */
public final class CommonFlags {
    static final String CONFIG = "--config";
    static final String LOG_LEVEL = "--log-level";

    private static final int LAST = 1000;

    @Option(
            names = CONFIG,
            paramLabel = "FILE",
            scope = ScopeType.INHERIT,
            order = LAST,
            description = "A properties file of options, such as window=100. HOMEWARD_* variables override it.")
    @Nullable
    Path config;

    @Option(
            names = LOG_LEVEL,
            paramLabel = "LEVEL",
            scope = ScopeType.INHERIT,
            order = LAST + 1,
            description = "error, warn, info (default) or debug, which adds Kafka's log and stack traces.")
    @Nullable
    String logLevel;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = LAST + 2,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            order = LAST + 3,
            description = "Show the version.")
    boolean version;
}
