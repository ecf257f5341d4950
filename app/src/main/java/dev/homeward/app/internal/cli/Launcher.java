package dev.homeward.app.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses a command line and runs it. Whatever goes wrong becomes a message and an exit status. */
public final class Launcher {
    private static final int HELP_COLUMNS = 100;

    private final Map<String, String> environment;
    private final PrintWriter out;
    private final PrintWriter err;
    private boolean debug;
    private @Nullable String report;

    public Launcher(Map<String, String> environment, PrintWriter out, PrintWriter err) {
        this.environment = environment;
        this.out = out;
        this.err = err;
    }

    public int run(Object rootCommand, String[] args) {
        try {
            boolean reports = args.length > 0 && List.of("replay", "check").contains(args[0]);
            report = reports ? OptionDefaults.valueIn(List.of(args), JUnitReport.OPTION) : null;
            OptionDefaults defaults = new OptionDefaults(List.of(args), environment);
            report = reports ? defaults.early(args[0], JUnitReport.OPTION) : null;
            String level = defaults.early("", CommonFlags.LOG_LEVEL);
            debug = level != null && Logging.setLevel(level);
            CommandLine root = configure(commands(rootCommand, args, defaults), defaults);
            defaults.checkKeys(root);
            if (args.length == 0) {
                root.usage(err);
                return ExitStatus.COULD_NOT_RUN;
            }
            if (args[0].equals("help")) {
                return args.length == 1 ? root.execute("--help") : root.execute(args[1], "--help");
            }
            return root.execute(args);
        } catch (IOException | RuntimeException | Error e) {
            // The JVM's own status for an uncaught error is 1, which scripts would take for a difference.
            return fail(e);
        } finally {
            out.flush();
            err.flush();
        }
    }

    /** Picocli is slow to read a command's options, so the command that is named is the only one read, where that will do. */
    private static CommandLine commands(Object rootCommand, String[] args, OptionDefaults defaults) {
        Command root = rootCommand.getClass().getAnnotation(Command.class);
        if (args.length > 0 && !defaults.hasKeys()) {
            for (Class<?> command : root.subcommands()) {
                if (command.getAnnotation(Command.class).name().equals(args[0])) {
                    return new CommandLine(new CommonFlags())
                            .setCommandName(root.name())
                            .addSubcommand(command);
                }
            }
        }
        return new CommandLine(rootCommand);
    }

    private CommandLine configure(CommandLine root, OptionDefaults defaults) {
        root.setOut(out)
                .setErr(err)
                .setDefaultValueProvider(defaults)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(HELP_COLUMNS)
                .setUsageHelpLongOptionsMaxWidth(28)
                .setParameterExceptionHandler((e, args) -> misuse(e))
                .setExecutionExceptionHandler((e, command, parsed) -> fail(e));
        for (CommandLine command : root.getSubcommands().values()) {
            command.getCommandSpec()
                    .usageMessage()
                    .abbreviateSynopsis(true)
                    .sortOptions(false)
                    .synopsisHeading("%nUsage: ")
                    .parameterListHeading("%n")
                    .optionListHeading("%nOptions:%n");
        }
        return root;
    }

    private int misuse(ParameterException e) {
        tell(e.getMessage()
                + (e.getArgSpec() instanceof OptionSpec option
                        ? OptionDefaults.originOf(e.getCommandLine().getCommandSpec(), option.longestName())
                        : ""));
        UnmatchedArgumentException.printSuggestions(e, err);
        err.println("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return ExitStatus.COULD_NOT_RUN;
    }

    private int fail(Throwable thrown) {
        Failure failure = new Failure(thrown);
        tell(failure.message());
        if (debug || !failure.isForeseen()) {
            thrown.printStackTrace(err);
        }
        return ExitStatus.COULD_NOT_RUN;
    }

    /** An error that comes before the command has started, such as a mistyped option, also belongs in its report. */
    private void tell(String error) {
        err.println("error: " + error);
        try {
            if (report != null) {
                JUnitReport.writeError(Path.of(report), "homeward", error);
            }
        } catch (IOException | InvalidPathException e) {
            if (!error.equals(e.getMessage())) {
                err.println("error: " + e.getMessage());
            }
        }
    }
}
