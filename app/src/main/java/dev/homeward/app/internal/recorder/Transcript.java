package dev.homeward.app.internal.recorder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.homeward.ingest.internal.events.EventParser;
import dev.homeward.ingest.internal.events.Input;
import dev.homeward.publisher.internal.kafka.HeaderNames;
import dev.homeward.publisher.internal.kafka.SettingsHeader;
import dev.homeward.publisher.internal.recording.RecordingWriter;
import dev.homeward.solver.internal.Refusal;
import dev.homeward.solver.internal.RejectReason;
import dev.homeward.solver.internal.Source;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Writes what was found in the topics as a recording, and notices what is missing from it. */
public final class Transcript {
    private static final int WARNINGS_SHOWN = 10;

    private static final class MapProgress {
        long seq;
        String settings = "";
        boolean incomplete;
    }

    private final RecordingWriter writer;
    private final @Nullable String onlyMap;
    private final Consumer<String> warnings;
    private final EventParser parser = new EventParser();
    private final Map<String, MapProgress> maps = new HashMap<>();
    private long events;
    private long batches;
    private long rejections;
    private int incompleteMaps;

    public Transcript(RecordingWriter writer, @Nullable String onlyMap, Consumer<String> warnings) {
        this.writer = writer;
        this.onlyMap = onlyMap;
        this.warnings = warnings;
    }

    boolean wants(@Nullable String map) {
        return onlyMap == null || onlyMap.equals(map);
    }

    /**
     * A batch that a worker committed.
     *
     * @param inputs those of the batch's records that could still be found
     * @param expected how many it had
     */
    void batch(String map, long seq, String settings, List<ConsumerRecord<byte[], byte[]>> inputs, int expected)
            throws IOException {
        MapProgress progress = maps.computeIfAbsent(map, name -> new MapProgress());
        if (seq != 1 && seq != progress.seq + 1) {
            markIncomplete(map, progress, "its updates before seq " + seq + " have expired");
        }
        progress.seq = seq;
        List<Input.Accepted> accepted = inputs.stream()
                .flatMap(this::eventOf)
                .filter(input -> input.event().map().equals(map))
                .toList();
        if (accepted.size() < expected) {
            markIncomplete(map, progress, "the events of its update " + seq + " have expired");
        }
        if (accepted.isEmpty()) {
            return;
        }
        if (!settings.equals(progress.settings)) {
            writer.settings(map, SettingsHeader.parse(settings));
            progress.settings = settings;
        }
        for (Input.Accepted input : accepted) {
            write(input);
        }
        writer.batchEnd(map, seq);
        batches++;
    }

    /** A record that no worker has handled yet. */
    void unhandled(ConsumerRecord<byte[], byte[]> record) throws IOException {
        Input.Parsed parsed = parser.parse(sourceOf(record));
        if (parsed instanceof Input.Accepted input && wants(input.event().map())) {
            maps.computeIfAbsent(input.event().map(), name -> new MapProgress());
            write(input);
        } else if (parsed instanceof Input.Refused refused) {
            write(refused.refusal(), refused.map(), record);
        }
    }

    /** A record of the rejected topic. One that a map refused is in that map's batch, and is refused again in a replay. */
    void deadLetter(ConsumerRecord<byte[], byte[]> record) throws IOException {
        Source source = sourceOf(record);
        Input.Parsed parsed = parser.parse(source);
        if (parsed instanceof Input.Refused refused) {
            write(refused.refusal(), refused.map(), record);
        } else if (parsed instanceof Input.Accepted input) {
            String kind = HeaderNames.text(record.headers(), HeaderNames.KIND);
            String reason = String.valueOf(HeaderNames.text(record.headers(), HeaderNames.REASON));
            for (RejectReason turnedAway : List.of(RejectReason.MAP_LIMIT, RejectReason.MAP_UNAVAILABLE)) {
                if (turnedAway.label().equals(kind)) {
                    write(new Refusal(source, turnedAway, reason), input.event().map(), record);
                }
            }
        }
    }

    private void write(Input.Accepted input) throws IOException {
        writer.event(input.event(), input.source().bytes());
        events++;
    }

    private void write(Refusal refusal, @Nullable String map, ConsumerRecord<byte[], byte[]> record)
            throws IOException {
        if (wants(map != null || record.key() == null ? map : new String(record.key(), UTF_8))) {
            writer.rejected(refusal);
            rejections++;
        }
    }

    private Stream<Input.Accepted> eventOf(ConsumerRecord<byte[], byte[]> record) {
        return parser.parse(sourceOf(record)) instanceof Input.Accepted input ? Stream.of(input) : Stream.empty();
    }

    private static Source sourceOf(ConsumerRecord<byte[], byte[]> record) {
        return new Source(record.partition(), record.offset(), record.value() == null ? new byte[0] : record.value());
    }

    private void markIncomplete(String map, MapProgress progress, String why) {
        if (progress.incomplete) {
            return;
        }
        progress.incomplete = true;
        if (++incompleteMaps <= WARNINGS_SHOWN) {
            warn("map '" + map + "' is incomplete: " + why + ", so a replay of it will differ from what was published");
        } else if (incompleteMaps == WARNINGS_SHOWN + 1) {
            warn("further maps are incomplete too");
        }
    }

    void warn(String warning) {
        warnings.accept(warning);
    }

    void flush() throws IOException {
        writer.flush();
    }

    public boolean isEmpty() {
        return maps.isEmpty() && rejections == 0;
    }

    /** Whether nothing had expired. */
    public boolean isComplete() {
        return incompleteMaps == 0;
    }

    public long events() {
        return events;
    }

    public long batches() {
        return batches;
    }

    public int maps() {
        return maps.size();
    }
}
