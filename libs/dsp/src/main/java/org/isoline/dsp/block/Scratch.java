package org.isoline.dsp.block;

import java.util.Arrays;

/**
 * Work arrays, which may be longer than was asked for, and have undefined contents. They are shared within a thread, so that a
 * thousand recordings do not each hold their own: {@code try (Scratch scratch = Scratch.open()) {...}}.
 */
public final class Scratch implements AutoCloseable {
    private static final ThreadLocal<Scratch> OF_THREAD = ThreadLocal.withInitial(Scratch::new);

    private double[][] arrays = new double[0][];
    private float[][] floatArrays = new float[0][];
    private int[] marks = new int[8];
    private int used;
    private int floatsUsed;
    private int depth;

    private Scratch() {}

    public static Scratch open() {
        Scratch scratch = OF_THREAD.get();
        if (scratch.depth == scratch.marks.length) {
            scratch.marks = Arrays.copyOf(scratch.marks, 2 * scratch.depth);
        }
        scratch.marks[scratch.depth++] = scratch.used;
        scratch.marks[scratch.depth++] = scratch.floatsUsed;
        return scratch;
    }

    /** Room for {@link Block#MAX_LENGTH} values. */
    public double[] array() {
        if (used == arrays.length) {
            arrays = Arrays.copyOf(arrays, used + 1);
            arrays[used] = new double[Block.MAX_LENGTH];
        }
        return arrays[used++];
    }

    public double[] array(int length) {
        double[] array = array();
        if (array.length < length) {
            array = new double[length + length / 4];
            arrays[used - 1] = array;
        }
        return array;
    }

    /** An array whose first {@code length} values are 0. */
    public double[] zeros(int length) {
        double[] zeros = array(length);
        Arrays.fill(zeros, 0, length, 0);
        return zeros;
    }

    public double[][] arrays(int count) {
        double[][] rows = new double[count][];
        for (int i = 0; i < count; i++) {
            rows[i] = array();
        }
        return rows;
    }

    public double[] copyOf(double[] x, int n) {
        double[] copy = array(n);
        System.arraycopy(x, 0, copy, 0, n);
        return copy;
    }

    /** Samples of a buffer, from {@code from} up to, and without, {@code to}. */
    public double[] copyOf(SampleBuffer buffer, long from, long to) {
        double[] copy = array((int) (to - from));
        buffer.read(from, copy, (int) (to - from));
        return copy;
    }

    public float[][] floats(int count, int length) {
        if (floatsUsed + count > floatArrays.length) {
            int known = floatArrays.length;
            floatArrays = Arrays.copyOf(floatArrays, floatsUsed + count);
            Arrays.fill(floatArrays, known, floatArrays.length, new float[0]);
        }
        for (int i = floatsUsed; i < floatsUsed + count; i++) {
            if (floatArrays[i].length < length) {
                floatArrays[i] = new float[length + length / 4];
            }
        }
        floatsUsed += count;
        return Arrays.copyOfRange(floatArrays, floatsUsed - count, floatsUsed);
    }

    @Override
    public void close() {
        floatsUsed = marks[--depth];
        used = marks[--depth];
    }
}
