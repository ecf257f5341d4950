package dev.homeward.replay.internal.run;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.json.EventJson;
import dev.homeward.publisher.internal.json.Release;
import dev.homeward.publisher.internal.json.SettingText;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.Setting;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** What a result came from: the release, the options that were in force, and the input. */
final class Provenance implements Closeable {
    /** Of one option, in a recording whose workers were set up differently. */
    private static final int MOST_VALUES = 8;

    private final Map<String, Set<String>> estimator = new LinkedHashMap<>();
    private final RunOptions options;
    private final Replay.Batching batching;
    private final MessageDigest whole = sha256();
    private final Writer lines;
    private @Nullable EstimatorOptions lastOptions;
    private long count;

    /** {@code inputs} gets the line and a short digest of each input, by which a comparison finds the one that has changed. */
    Provenance(RunOptions options, Replay.Batching batching, OutputStream inputs) throws IOException {
        this.options = options;
        this.batching = batching;
        lines = new BufferedWriter(new OutputStreamWriter(inputs, StandardCharsets.UTF_8));
        lines.write("line,digest\n");
    }

    void note(EstimatorOptions inForce) {
        if (!Objects.equals(inForce, lastOptions)) {
            lastOptions = inForce;
            for (Setting<?> setting : Setting.ALL) {
                Set<String> values = estimator.computeIfAbsent(setting.name(), name -> new TreeSet<>());
                if (values.size() < MOST_VALUES) {
                    values.add(SettingText.of(setting, inForce));
                }
            }
        }
    }

    void note(Input input, long line) throws IOException {
        byte[] meaning = meaningOf(input);
        whole.update(meaning);
        whole.update((byte) '\n');
        CRC32C digest = new CRC32C();
        digest.update(meaning);
        lines.write(line + "," + HexFormat.of().toHexDigits((int) digest.getValue()) + "\n");
        count++;
    }

    /** The same however the file spells it: in any encoding, layout or order of fields. */
    private static byte[] meaningOf(Input input) {
        if (input instanceof Input.Accepted accepted) {
            return EventJson.toBytes(accepted.event(), accepted.source().datum());
        } else if (input instanceof Input.Refused refused) {
            return refused.refusal().source().bytes();
        } else if (input instanceof Input.Mark.Checkpoint checkpoint) {
            return checkpoint.snapshot();
        }
        String text = "";
        if (input instanceof Input.Mark.Settings mark) {
            text = mark.map()
                    + Setting.ALL.stream()
                            .filter(setting -> setting.mattersIn(mark.options()))
                            .map(setting -> " " + setting.name() + "=" + SettingText.of(setting, mark.options()))
                            .collect(Collectors.joining());
        } else if (input instanceof Input.Mark.BatchEnd mark) {
            text = mark.map() + " " + mark.seq();
        } else if (input instanceof Input.Mark.Paced mark) {
            text = mark.map() + " " + mark.pace().budget() + " "
                    + mark.pace().tail().orElse(-1);
        } else if (input instanceof Input.Mark.Inexact mark) {
            text = mark.map() + " " + mark.reason();
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }

    void writeTo(JsonGenerator json) throws IOException {
        json.writeStringField("homeward", Release.NUMBER);
        json.writeObjectFieldStart("settings");
        for (Setting<?> setting : Setting.ALL) {
            Set<String> values = estimator.getOrDefault(setting.name(), Set.of());
            if (values.size() == 1) {
                SettingText.writeField(json, setting, Objects.requireNonNull(lastOptions));
            } else if (!values.isEmpty()) {
                json.writeStringField(setting.key(), String.join(" and ", values));
            }
        }
        if (batching instanceof Replay.Batching.EveryPoses every) {
            json.writeNumberField("batch", every.count());
        } else {
            json.writeStringField(
                    "batch", batching instanceof Replay.Batching.AsRecorded ? "as recorded" : "the whole file");
        }
        json.writeNumberField("max_maps", options.maxMaps());
        if (options.noise() != null) {
            json.writeStringField("noise", options.noise().toString());
        }
        for (Map.Entry<String, String> option : options.conversion().entrySet()) {
            json.writeStringField(key(option.getKey()), option.getValue());
        }
        json.writeEndObject();
        json.writeObjectFieldStart("input");
        json.writeNumberField("count", count);
        json.writeStringField("sha256", HexFormat.of().formatHex(whole.digest()));
        json.writeEndObject();
    }

    private static String key(String option) {
        return option.replace('-', '_');
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() throws IOException {
        lines.close();
    }
}
