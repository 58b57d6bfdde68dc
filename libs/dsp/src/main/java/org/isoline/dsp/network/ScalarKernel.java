package org.isoline.dsp.network;

/** Adds four rows in each pass, in a loop that the JIT compiler can vectorise by itself. */
final class ScalarKernel implements Kernel {
    @Override
    public long positives(float[] x, int first) {
        int bits = 0;
        for (int i = BLOCK - 1; i >= 0; i--) {
            // By the sign bit, since a branch would be mispredicted every other time.
            bits = bits << 1 | ~Float.floatToRawIntBits(x[first + i]) >>> 31;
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

    private static void accumulate(float[][] weights, float[] inputs, int first, long active, float[] sums, int width) {
        long left = active;
        for (int count = Long.bitCount(active); count > 3; count -= 4) {
            int ia = first + Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int ib = first + Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int ic = first + Long.numberOfTrailingZeros(left);
            left &= left - 1;
            int id = first + Long.numberOfTrailingZeros(left);
            left &= left - 1;
            float[] a = weights[ia];
            float[] b = weights[ib];
            float[] c = weights[ic];
            float[] d = weights[id];
            float fa = inputs[ia];
            float fb = inputs[ib];
            float fc = inputs[ic];
            float fd = inputs[id];
            for (int i = 0; i < width; i++) {
                sums[i] = sums[i] + a[i] * fa + b[i] * fb + c[i] * fc + d[i] * fd;
            }
        }
        for (; left != 0; left &= left - 1) {
            int input = first + Long.numberOfTrailingZeros(left);
            float[] row = weights[input];
            float factor = inputs[input];
            for (int i = 0; i < width; i++) {
                sums[i] += row[i] * factor;
            }
        }
    }

    @Override
    public void add(float[] x, float[] y, int at, float[] sums) {
        for (int i = 0; i < BLOCK; i++) {
            sums[i] = x[i] + y[at + i];
        }
    }

    @Override
    public void fold(float[] sums, float[] pending, int at, boolean centred, float[] x) {
        int width = x.length;
        for (int i = 0; i < width; i++) {
            float present = pending[at + i] + sums[i];
            float next = pending[at + width + i] + sums[width + i];
            pending[at + i] = centred ? next + x[i] : next;
            x[i] = centred ? present : present + x[i];
        }
        System.arraycopy(sums, 2 * width, pending, at + width, width);
    }
}
