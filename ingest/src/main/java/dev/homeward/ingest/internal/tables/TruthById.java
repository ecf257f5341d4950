package dev.homeward.ingest.internal.tables;

import dev.homeward.ingest.internal.text.NamedInput;
import dev.homeward.solver.Pose2;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** True poses by map, robot and id, in about 40 bytes each. A table without names applies to all. */
final class TruthById implements Truth {
    private record Owner(String map, String robot) {}

    private final Map<Owner, Positions> owners = new HashMap<>();

    private TruthById() {}

    static Truth read(NamedInput bytes, PoseCsvReader table) throws IOException {
        TruthById truth = new TruthById();
        for (PoseCsvReader.Row row = table.next(); row != null; row = table.next()) {
            Positions positions =
                    truth.owners.computeIfAbsent(new Owner(row.map(), row.robot()), owner -> new Positions());
            if (!positions.put(row.id(), row.pose())) {
                throw bytes.blame(new IOException(
                        "line " + row.line() + ": pose " + row.id() + " is given twice, at different places"));
            }
        }
        return truth;
    }

    @Override
    public boolean isByTime() {
        return false;
    }

    @Override
    public long size() {
        return owners.values().stream().mapToLong(positions -> positions.size).sum();
    }

    @Override
    public @Nullable Pose2 find(String map, String robot, long id, double time) {
        for (Owner owner :
                List.of(new Owner(map, robot), new Owner("", robot), new Owner(map, ""), new Owner("", ""))) {
            Positions positions = owners.get(owner);
            if (positions != null) {
                return positions.get(id);
            }
        }
        return null;
    }

    /** A hash table with open addressing over flat arrays: boxed, a million poses would fill a small heap. */
    private static final class Positions {
        private long[] ids = new long[2];
        private double[] xs = new double[2];
        private double[] ys = new double[2];
        private double[] thetas = new double[2];

        /** A position's number plus 1, or 0 if free. */
        private int[] slots = new int[4];

        private int size;

        @Nullable
        Pose2 get(long id) {
            int index = slots[slot(id)] - 1;
            return index < 0 ? null : new Pose2(xs[index], ys[index], thetas[index]);
        }

        /** Returns false if the id is known at another place. */
        boolean put(long id, Pose2 at) {
            Pose2 known = get(id);
            if (known != null) {
                return known.x() == at.x() && known.y() == at.y();
            }
            if (size == ids.length) {
                grow();
            }
            ids[size] = id;
            xs[size] = at.x();
            ys[size] = at.y();
            thetas[size] = at.theta();
            slots[slot(id)] = ++size;
            return true;
        }

        private void grow() {
            ids = Arrays.copyOf(ids, 2 * size);
            xs = Arrays.copyOf(xs, 2 * size);
            ys = Arrays.copyOf(ys, 2 * size);
            thetas = Arrays.copyOf(thetas, 2 * size);
            slots = new int[4 * size];
            for (int index = 0; index < size; index++) {
                slots[slot(ids[index])] = index + 1;
            }
        }

        private int slot(long id) {
            int slot = (int) ((id * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - Integer.numberOfTrailingZeros(slots.length)));
            while (slots[slot] != 0 && ids[slots[slot] - 1] != id) {
                slot = (slot + 1) % slots.length;
            }
            return slot;
        }
    }
}
