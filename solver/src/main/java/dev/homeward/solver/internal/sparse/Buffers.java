package dev.homeward.solver.internal.sparse;

/** Scratch arrays that only grow. A grown array does not keep its content. */
public final class Buffers {
    private Buffers() {}

    public static int[] atLeast(int[] array, int length) {
        return array.length >= length ? array : new int[withHeadroom(length)];
    }

    public static double[] atLeast(double[] array, int length) {
        return array.length >= length ? array : new double[withHeadroom(length)];
    }

    public static boolean[] atLeast(boolean[] array, int length) {
        return array.length >= length ? array : new boolean[withHeadroom(length)];
    }

    private static int withHeadroom(int length) {
        return (int) Math.min(Integer.MAX_VALUE - 8, length + length / 4L + 8);
    }
}
