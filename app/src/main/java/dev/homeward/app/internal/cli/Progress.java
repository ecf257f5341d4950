package dev.homeward.app.internal.cli;

import java.io.Console;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** A progress bar on standard error. It appears only in a terminal, and only once the work has taken a while. */
public final class Progress implements AutoCloseable {
    private static final long DELAY_NANOS = Duration.ofMillis(500).toNanos();
    private static final long INTERVAL_NANOS = Duration.ofMillis(100).toNanos();
    private static final int BAR_COLUMNS = 24;

    private final String label;
    private final boolean visible;
    private final PrintStream terminal;
    private final LongSupplier nanoClock;
    private long nextDrawing;
    private int drawnColumns;

    public Progress(String label) {
        this(label, inTerminal(), System.err, System::nanoTime);
    }

    Progress(String label, boolean visible, PrintStream terminal, LongSupplier nanoClock) {
        this.label = label;
        this.visible = visible;
        this.terminal = terminal;
        this.nanoClock = nanoClock;
        nextDrawing = nanoClock.getAsLong() + DELAY_NANOS;
    }

    /** {@code fraction} runs from 0 to 1, and is NaN if the total is not known. */
    public void show(double fraction, String detail) {
        show(fraction, () -> detail);
    }

    /** Cheap enough to call for every event. */
    public void show(double fraction, Supplier<String> detail) {
        if (!visible || nanoClock.getAsLong() - nextDrawing < 0) {
            return;
        }
        nextDrawing = nanoClock.getAsLong() + INTERVAL_NANOS;
        draw(label + " " + bar(fraction) + detail.get());
    }

    /** Names a step that cannot report its progress, unless the work so far was too quick to show any. */
    public void showNow(String step) {
        if (drawnColumns > 0) {
            draw(label + ": " + step);
        }
    }

    private void draw(String line) {
        terminal.print("\r" + line + " ".repeat(Math.max(0, drawnColumns - line.length())));
        terminal.flush();
        drawnColumns = line.length();
    }

    /** Wipes the bar, so that a line can be printed. The next {@link #show} brings it back. */
    public void clear() {
        if (drawnColumns > 0) {
            terminal.print("\r" + " ".repeat(drawnColumns) + "\r");
            terminal.flush();
            drawnColumns = 0;
        }
    }

    @Override
    public void close() {
        clear();
    }

    private static String bar(double fraction) {
        if (Double.isNaN(fraction)) {
            return "";
        }
        double share = Math.max(0, Math.min(1, fraction));
        int filled = (int) (share * BAR_COLUMNS);
        String cells = "#".repeat(filled) + "-".repeat(BAR_COLUMNS - filled);
        return String.format(Locale.ROOT, "[%s] %3d%%  ", cells, (int) (share * 100));
    }

    /** JDK 22 to 24 have a console even when the output is redirected, and a method to tell. */
    @SuppressWarnings("SystemConsoleNull") // Null is how the other JDKs say that there is no terminal.
    private static boolean inTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException e) {
            return true;
        }
    }
}
