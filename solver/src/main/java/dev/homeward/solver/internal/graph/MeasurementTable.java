package dev.homeward.solver.internal.graph;

import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.factor.FactorCases;
import dev.homeward.solver.internal.factor.Kind;
import dev.homeward.solver.internal.newton.Loss;
import dev.homeward.solver.internal.newton.Row;
import dev.homeward.solver.internal.saved.Saved;
import dev.homeward.solver.internal.saved.SavedOutput;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** The measurements of a map, numbered in the order of their arrival. Only {@link PoseGraph#compact} renumbers them. */
public final class MeasurementTable {
    /** Without its numbers. */
    static final int SAVED_BYTES = 4 + 4 + 1 + 1 + 8 + 4 + 1;

    private static final List<Row.Term> TERMS = List.of(Row.Term.values());

    private int size;
    private int discounted;
    private double[] rows = {};
    private int[] from = {};
    private int[] to = {};
    private Kind[] kinds = {};
    private boolean[] shelved = {};
    private long[] digests = {};
    private float[] weights = {};

    /** Adds a copy of the numbers in {@code row}. */
    int add(Kind kind, int fromPose, int toPose, double[] row, long digest) {
        if (size == from.length) {
            // By 1/4 to 3/4. At one fixed rate, a fleet that started together would copy all its maps in one second.
            resize(size + size / 4 + Math.floorMod(digest, size / 2 + 1) + 2);
        }
        System.arraycopy(row, 0, rows, Row.LENGTH * size, Row.LENGTH);
        from[size] = fromPose;
        to[size] = toPose;
        kinds[size] = kind;
        shelved[size] = false;
        digests[size] = digest;
        weights[size] = 1;
        return size++;
    }

    private void resize(int capacity) {
        rows = Arrays.copyOf(rows, Math.multiplyExact(Row.LENGTH, capacity));
        from = Arrays.copyOf(from, capacity);
        to = Arrays.copyOf(to, capacity);
        kinds = Arrays.copyOf(kinds, capacity);
        shelved = Arrays.copyOf(shelved, capacity);
        digests = Arrays.copyOf(digests, capacity);
        weights = Arrays.copyOf(weights, capacity);
    }

    public int size() {
        return size;
    }

    /** The live array of {@link Row}s, until the next measurement is added. */
    public double[] rows() {
        return rows;
    }

    public int from(int measurement) {
        return from[measurement];
    }

    public int to(int measurement) {
        return to[measurement];
    }

    /** The end that is not the given one. */
    public int other(int measurement, int variable) {
        return from[measurement] == variable ? to[measurement] : from[measurement];
    }

    public void setRow(int measurement, double[] row) {
        System.arraycopy(row, 0, rows, Row.LENGTH * measurement, Row.LENGTH);
    }

    /** The topology must be rebuilt. */
    void setEnds(int measurement, int first, int second) {
        from[measurement] = first;
        to[measurement] = second;
    }

    public Kind kind(int measurement) {
        return kinds[measurement];
    }

    public boolean is(int measurement, Kind kind) {
        return kinds[measurement].tag() == kind.tag();
    }

    /** Whether a review or a finding has found it false, for now. It matters only to a robust map. */
    public boolean isShelved(int measurement) {
        return shelved[measurement];
    }

    public void setShelved(int measurement, boolean value) {
        shelved[measurement] = value;
    }

    /** Of the event that it came from. */
    public long digest(int measurement) {
        return digests[measurement];
    }

    /** Odometry or a summary: what gives a stretch of trajectory its shape. */
    public boolean isBackbone(int measurement) {
        return kinds[measurement].role().isBackbone();
    }

    public Loss robustLoss(int measurement) {
        return shelved[measurement] ? Loss.SHELVED : kinds[measurement].robustLoss();
    }

    public int readings(int measurement) {
        return Row.readings(rows, Row.LENGTH * measurement);
    }

    /** What its loss left of it at the last evaluation. It is reported, and never enters a solve. */
    public double weight(int measurement) {
        return weights[measurement];
    }

    public void setWeight(int measurement, double weight) {
        discounted -= isDiscounted(measurement) ? 1 : 0;
        weights[measurement] = (float) weight;
        discounted += isDiscounted(measurement) ? 1 : 0;
    }

    public boolean isDiscounted(int measurement) {
        return weights[measurement] < Link.DISCOUNTED_BELOW;
    }

    public int discounted() {
        return discounted;
    }

    /** Keeps the chosen measurements, in order. */
    void retain(IntPredicate chosen) {
        int kept = 0;
        for (int m = 0; m < size; m++) {
            if (chosen.test(m)) {
                System.arraycopy(rows, Row.LENGTH * m, rows, Row.LENGTH * kept, Row.LENGTH);
                from[kept] = from[m];
                to[kept] = to[m];
                kinds[kept] = kinds[m];
                shelved[kept] = shelved[m];
                digests[kept] = digests[m];
                weights[kept++] = weights[m];
            } else if (isDiscounted(m)) {
                discounted--;
            }
        }
        size = kept;
    }

    void renumberPoses(int[] newNumber) {
        for (int m = 0; m < size; m++) {
            from[m] = newNumber[from[m]];
            to[m] = newNumber[to[m]];
        }
    }

    void write(SavedOutput out) {
        out.writeInt(size);
        for (int m = 0; m < size; m++) {
            out.writeInt(from[m]);
            out.writeInt(to[m]);
            out.writeByte(kinds[m].tag());
            out.writeBoolean(shelved[m]);
            out.writeLong(digests[m]);
            out.writeFloat(weights[m]);
            writeRow(out, Row.LENGTH * m);
        }
    }

    /** The bits of the terms that are not all zero, and then their numbers. */
    private void writeRow(SavedOutput out, int at) {
        int present = 0;
        for (Row.Term term : TERMS) {
            for (int slot = term.firstSlot; slot <= term.lastSlot; slot++) {
                present |= Double.doubleToLongBits(rows[at + slot]) != 0 ? term.bit : 0;
            }
        }
        out.writeByte(present);
        for (Row.Term term : TERMS) {
            for (int slot = term.firstSlot; (present & term.bit) != 0 && slot <= term.lastSlot; slot++) {
                out.writeDouble(rows[at + slot]);
            }
        }
    }

    void read(ByteBuffer in) {
        size = Saved.count(in, SAVED_BYTES);
        resize(size);
        for (int m = 0; m < size; m++) {
            from[m] = in.getInt();
            to[m] = in.getInt();
            kinds[m] = FactorCases.kind(in.get());
            shelved[m] = Saved.readBoolean(in);
            digests[m] = in.getLong();
            weights[m] = in.getFloat();
            discounted += isDiscounted(m) ? 1 : 0;
            int present = in.get();
            for (Row.Term term : TERMS) {
                for (int slot = term.firstSlot; (present & term.bit) != 0 && slot <= term.lastSlot; slot++) {
                    rows[Row.LENGTH * m + slot] = in.getDouble();
                }
            }
        }
    }
}
