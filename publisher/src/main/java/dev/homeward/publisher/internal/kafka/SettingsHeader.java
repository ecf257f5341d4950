package dev.homeward.publisher.internal.kafka;

import dev.homeward.publisher.internal.json.SettingText;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.Setting;
import java.util.stream.Collectors;

/** The estimator's options as the text of a header: {@code name=value} pairs, spelled as on the command line. */
public final class SettingsHeader {
    private SettingsHeader() {}

    public static String format(EstimatorOptions options) {

        return Setting.ALL.stream()
                .filter(setting -> setting.mattersIn(options))
                .map(setting -> setting.name() + "=" + SettingText.of(setting, options))
                .collect(Collectors.joining(" "));
    }

    /** Throws an IllegalArgumentException for a setting that this version does not know. */
    public static EstimatorOptions parse(String text) {
        EstimatorOptions options = EstimatorOptions.defaults();
        for (String pair : text.split(" ", -1)) {
            int equals = pair.indexOf('=');
            String name = pair.substring(0, Math.max(equals, 0));
            Setting<?> setting = Setting.ALL.stream()
                    .filter(known -> known.name().equals(name))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException("unknown setting '" + name + "'"));
            options = setting.set(options, setting.parse(pair.substring(equals + 1)));
        }
        return options;
    }
}
