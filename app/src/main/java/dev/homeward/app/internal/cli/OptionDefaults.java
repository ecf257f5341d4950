package dev.homeward.app.internal.cli;

import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapRules;
import dev.homeward.solver.internal.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Values for options that the command line leaves out: from HOMEWARD_* variables, else from the --config file. */
public final class OptionDefaults implements IDefaultValueProvider {
    private static final String OF_MAPS = "map.";

    private final List<String> args;
    private final Map<String, String> environment;
    private final Properties properties = new Properties();
    private final Map<String, String> origins = new HashMap<>();
    private final @Nullable String file;

    OptionDefaults(List<String> args, Map<String, String> environment) throws IOException {
        this.args = args.contains("--") ? args.subList(0, args.indexOf("--")) : args;
        this.environment = environment;
        file = early("", CommonFlags.CONFIG);
        if (file != null) {
            if (Files.isDirectory(Path.of(file))) {
                throw new CommandFailure(CommonFlags.CONFIG + " needs a file, but " + file + " is a folder");
            }
            try {
                properties.putAll(PropertiesFile.read(Path.of(file)));
            } catch (IllegalArgumentException e) {
                throw new CommandFailure(file + " is not a properties file; write each backslash twice", e);
            }
        }
    }

    /** The value of an option that is needed before the command line is parsed. */
    @Nullable
    String early(String command, String option) {
        String given = valueIn(args, option);
        return given != null ? given : lookUp(command, option);
    }

    static @Nullable String valueIn(List<String> args, String option) {
        for (int i = 0; i < args.size(); i++) {
            if (args.get(i).equals(option)
                    && i + 1 < args.size()
                    && !args.get(i + 1).startsWith("--")) {
                return args.get(i + 1);
            }
            if (args.get(i).startsWith(option + "=")) {
                return args.get(i).substring(option.length() + 1);
            }
        }
        return null;
    }

    /** Whether there is a file with keys, which may be those of any command. */
    boolean hasKeys() {
        return !properties.isEmpty();
    }

    /** A misspelt key would otherwise be ignored without a word. */
    void checkKeys(CommandLine root) {
        if (!hasKeys()) {
            return;
        }
        Set<String> known = new HashSet<>();
        root.getSubcommands().forEach((command, line) -> {
            for (OptionSpec option : line.getCommandSpec().options()) {
                known.add(key(option.longestName()));
                known.add(command + "." + key(option.longestName()));
            }
        });
        Set<String> unknown = new TreeSet<>(properties.stringPropertyNames());
        unknown.removeAll(known);
        unknown.removeIf(key -> settingOfMaps(key).isPresent());
        if (!unknown.isEmpty()) {
            throw new CommandFailure(file + " has keys that name no option: " + String.join(", ", unknown));
        }
    }

    /** The keys map.PATTERN.OPTION. */
    static MapRules mapRules(CommandSpec command) {
        return command.defaultValueProvider() instanceof OptionDefaults defaults ? defaults.mapRules() : MapRules.NONE;
    }

    private MapRules mapRules() {
        return new MapRules(properties.stringPropertyNames().stream()
                .sorted()
                .flatMap(key -> settingOfMaps(key).map(setting -> rule(key, setting)).stream())
                .toList());
    }

    private static Optional<Setting<?>> settingOfMaps(String key) {
        return Setting.ALL.stream()
                .filter(setting -> key.startsWith(OF_MAPS)
                        && key.lastIndexOf('.') > OF_MAPS.length()
                        && key.endsWith("." + setting.name()))
                .findAny();
    }

    private MapRules.Rule rule(String key, Setting<?> setting) {
        String text = properties.getProperty(key, "").strip();
        try {
            Object value = setting.parse(text);
            setting.set(EstimatorOptions.defaults(), value);
            return new MapRules.Rule(key.substring(OF_MAPS.length(), key.lastIndexOf('.')), setting, value);
        } catch (IllegalArgumentException e) {
            throw new CommandFailure(
                    file + " has " + key + "=" + text + ", but "
                            + (e instanceof NumberFormatException ? "that is no number" : e.getMessage()),
                    e);
        }
    }

    /** " (set by HOMEWARD_WINDOW)", or nothing if neither a variable nor the file has set the option. */
    public static String originOf(CommandSpec command, String option) {
        String origin =
                command.defaultValueProvider() instanceof OptionDefaults defaults ? defaults.origins.get(option) : null;
        return origin == null ? "" : " (set by " + origin + ")";
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        // Picocli sets a flag to the opposite of its default, so one that is given must keep its plain default.
        return isGiven(option.longestName()) ? null : lookUp(option.command().name(), option.longestName());
    }

    private boolean isGiven(String option) {
        return args.stream()
                .map(arg -> arg.split("=", 2)[0])
                .anyMatch(name -> name.equals(option) || name.equals("--no-" + key(option)));
    }

    private @Nullable String lookUp(String command, String option) {
        String variable = "HOMEWARD_" + key(option).toUpperCase(Locale.ROOT).replace('-', '_');
        String value = environment.get(variable);
        if (value != null && !value.isEmpty()) {
            origins.put(option, variable);
            return value;
        }
        value = properties.getProperty(command + "." + key(option), properties.getProperty(key(option)));
        if (value == null || value.isBlank()) {
            return null;
        }
        origins.put(option, String.valueOf(file));
        return value.strip();
    }

    private static String key(String option) {
        return option.replaceFirst("^-+", "");
    }
}
