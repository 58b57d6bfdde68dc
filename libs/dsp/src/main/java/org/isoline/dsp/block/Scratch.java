package org.isoline.dsp.block;

import java.util.Arrays;

/**
 * Work arrays of {@link Block#MAX_LENGTH} values, with undefined contents. They are shared within a thread, so that a
 * thousand recordings do not each hold their own: {@code try (Scratch scratch = Scratch.open()) {...}}.
 */
public final class Scratch implements AutoCloseable {
    private static final ThreadLocal<Scratch> OF_THREAD = ThreadLocal.withInitial(Scratch::new);

    private double[][] arrays = new double[0][];
    private double[] line = {};
    private int[] marks = new int[8];
    private int used;
    private int depth;

    private Scratch() {}

    public static Scratch open() {
        Scratch scratch = OF_THREAD.get();
        if (scratch.depth == scratch.marks.length) {
            scratch.marks = Arrays.copyOf(scratch.marks, 2 * scratch.depth);
        }
        scratch.marks[scratch.depth++] = scratch.used;
        return scratch;
    }

    public double[] array() {
        if (used == arrays.length) {
            arrays = Arrays.copyOf(arrays, used + 1);
            arrays[used] = new double[Block.MAX_LENGTH];
        }
        return arrays[used++];
    }

    public double[][] arrays(int count) {
        double[][] rows = new double[count][];
        for (int i = 0; i < count; i++) {
            rows[i] = array();
        }
        return rows;
    }

    public double[] copyOf(double[] x, int n) {
        double[] copy = array();
        System.arraycopy(x, 0, copy, 0, n);
        return copy;
    }

    /** One array of at least this length. There is only one, so its user must not call another block meanwhile. */
    double[] line(int length) {
        if (line.length < length) {
            line = new double[length + Block.MAX_LENGTH];
        }
        return line;
    }

    @Override
    public void close() {
        used = marks[--depth];
    }
}
