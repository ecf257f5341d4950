package dev.homeward.app.internal.replay;

import dev.homeward.ingest.internal.events.Input;
import dev.homeward.solver.Event;
import dev.homeward.solver.internal.EventOutline;
import java.util.HashMap;
import java.util.Map;

/** Counts the distinct poses that input creates, in at most 32 bytes each, by keeping a 64-bit hash of each name. */
final class PoseCensus {
    private static final long MULTIPLIER = 0x9e3779b97f4a7c15L;

    /** How often each map has ended, after which its ids name new poses. */
    private final Map<String, Integer> ends = new HashMap<>();

    /** Open addressing; 0 is a free slot. */
    private long[] hashes = new long[1024];

    private int count;

    int count() {
        return count;
    }

    void add(Input input) {
        if (!(input instanceof Input.Accepted accepted)) {
            return;
        }
        String map = accepted.event().map();
        Event event = accepted.event().event();
        EventOutline outline = EventOutline.of(event);
        if (outline.role() == EventOutline.Role.CREATES) {
            outline.poses().forEach(pose -> add(map, pose.robot(), pose.id()));
        } else if (event instanceof Event.End) {
            ends.merge(map, 1, Integer::sum);
        }
    }

    private void add(String map, String robot, long id) {
        long hash = mix(mix(mix(ends.getOrDefault(map, 0), map), robot), id);
        if (insert(hash == 0 ? 1 : hash) && ++count > hashes.length / 2) {
            long[] old = hashes;
            hashes = new long[2 * old.length];
            for (long kept : old) {
                if (kept != 0) {
                    insert(kept);
                }
            }
        }
    }

    private boolean insert(long hash) {
        int slot = (int) hash & (hashes.length - 1);
        while (hashes[slot] != 0 && hashes[slot] != hash) {
            slot = (slot + 1) & (hashes.length - 1);
        }
        boolean isNew = hashes[slot] == 0;
        hashes[slot] = hash;
        return isNew;
    }

    private static long mix(long hash, String name) {
        long mixed = mix(hash, name.length());
        for (int i = 0; i < name.length(); i++) {
            mixed = mix(mixed, name.charAt(i));
        }
        return mixed;
    }

    private static long mix(long hash, long value) {
        long product = (hash * MULTIPLIER + value) * MULTIPLIER;
        return product ^ (product >>> 32);
    }
}
