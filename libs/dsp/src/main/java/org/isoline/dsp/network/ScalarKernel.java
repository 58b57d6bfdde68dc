package org.isoline.dsp.network;

/** Adds four rows in each pass, in a loop that the JIT compiler can vectorise by itself. */
final class ScalarKernel implements Kernel {
    private static final ThreadLocal<float[]> SUMS = ThreadLocal.withInitial(() -> new float[3 * MOST_ACTIVE]);

    @Override
    public long positives(float[] x, int width) {
        long bits = 0;
        for (int i = width - 1; i >= 0; i--) {
            // By the sign bit, since a branch would be mispredicted every other time.
            bits = bits << 1 | ~Float.floatToRawIntBits(x[i]) >>> 31;
        }
        return bits;
    }

    @Override
    public Product product(float[][] weights) {
        return (x, first, active, begun, sums) -> {
            System.arraycopy(begun, 0, sums, 0, weights[0].length);
            accumulate(weights, x, first, active, sums, weights[0].length);
        };
    }

    @Override
    public Residual residual(float[][] weights, float[] biases, boolean centred) {
        int width = biases.length;
        int joined = centred ? width : 0;
        return (x, active, pending, at, y) -> {
            float[] sums = SUMS.get();
            System.arraycopy(pending, at, sums, 0, 2 * width);
            System.arraycopy(biases, 0, sums, 2 * width, width);
            for (int i = 0; i < width; i++) {
                sums[joined + i] += x[i];
            }
            accumulate(weights, x, 0, active, sums, 3 * width);
            System.arraycopy(sums, 0, y, 0, width);
            System.arraycopy(sums, width, pending, at, 2 * width);
            return positives(y, width);
        };
    }

    private static void accumulate(float[][] weights, float[] inputs, int first, long active, float[] sums, int width) {
        long left = active;
        for (int count = Long.bitCount(active); count > 3; count -= 4) {
            int ia = Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int ib = Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int ic = Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int id = Long.numberOfTrailingZeros(left);
            left &= left - 1;
            float[] a = weights[first + ia];
            float[] b = weights[first + ib];
            float[] c = weights[first + ic];
            float[] d = weights[first + id];
            float fa = inputs[ia];
            float fb = inputs[ib];
            float fc = inputs[ic];
            float fd = inputs[id];
            for (int i = 0; i < width; i++) {
                sums[i] = sums[i] + a[i] * fa + b[i] * fb + c[i] * fc + d[i] * fd;
            }
        }
        for (; left != 0; left &= left - 1) {
            int input = Long.numberOfTrailingZeros(left);
            float[] row = weights[first + input];
            float factor = inputs[input];
            for (int i = 0; i < width; i++) {
                sums[i] += row[i] * factor;
            }
        }
    }
}
