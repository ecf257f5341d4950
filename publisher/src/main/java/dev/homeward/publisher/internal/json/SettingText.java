package dev.homeward.publisher.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.Setting;
import java.io.IOException;
import java.util.Locale;

/** The value of an option, as headers, recordings and summaries hold it. */
public final class SettingText {
    private SettingText() {}

    /** In lower case, with the same digits on every JDK. */
    public static String of(Setting<?> setting, EstimatorOptions options) {
        Object value = setting.valueIn(options);
        return (value instanceof Double number ? Json.number(number) : value.toString()).toLowerCase(Locale.ROOT);
    }

    public static void writeField(JsonGenerator json, Setting<?> setting, EstimatorOptions options) throws IOException {
        json.writeFieldName(setting.key());
        if (setting.type().isEnum()) {
            json.writeString(of(setting, options));
        } else {
            json.writeRawValue(of(setting, options));
        }
    }
}
