package org.isoline.dsp.block;

import org.isoline.dsp.state.State;

/** y[n] = the sum of taps[k] x[n - k spacing]. */
public final class Fir implements Block {
    /** Under this many samples, copying them for each tap costs more than vectors save. */
    private static final int FEWEST_VECTORISED = 24;

    private final double[] taps;
    private final int spacing;
    private final double[] history;

    public Fir(double[] taps) {
        this(taps, 1);
    }

    /** A filter whose taps lie {@code spacing} samples apart, as in an undecimated wavelet transform. */
    public Fir(double[] taps, int spacing) {
        this.taps = taps;
        this.spacing = spacing;
        this.history = new double[(taps.length - 1) * spacing];
    }

    /** The delay, if the taps are symmetric and odd in number. */
    public int delay() {
        return history.length / 2;
    }

    @Override
    public void process(double[] x, int n) {
        if (taps.length == 1) {
            Vectors.scale(x, taps[0], n);
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            int past = history.length;
            double[] line = scratch.array(past + n);
            System.arraycopy(history, 0, line, 0, past);
            System.arraycopy(x, 0, line, past, n);
            System.arraycopy(line, n, history, 0, past);
            if (n < FEWEST_VECTORISED && taps.length >= 4 && spacing == 1) {
                sumDirectly(line, x, n);
                return;
            }
            // The JIT vectorises a sum only if all its arrays share an index, hence the shifted copies.
            double[] a = scratch.array();
            double[] b = scratch.array();
            double[] c = scratch.array();
            double[] d = scratch.array();
            int k = 0;
            for (; k + 3 < taps.length; k += 4) {
                System.arraycopy(line, past - (k + 1) * spacing, b, 0, n);
                System.arraycopy(line, past - (k + 2) * spacing, c, 0, n);
                System.arraycopy(line, past - (k + 3) * spacing, d, 0, n);
                if (k == 0) {
                    firstFourTaps(x, b, c, d, n);
                } else {
                    System.arraycopy(line, past - k * spacing, a, 0, n);
                    addFourTaps(x, a, b, c, d, k, n);
                }
            }
            if (k == 0) {
                Vectors.scale(x, taps[k++], n);
            }
            for (; k < taps.length; k++) {
                System.arraycopy(line, past - k * spacing, a, 0, n);
                Vectors.addScaled(x, a, taps[k], n);
            }
        }
    }

    /** In the order of the vectorised sums, so that the length of a block cannot show in the result. */
    private void sumDirectly(double[] line, double[] y, int n) {
        double[] t = taps;
        for (int i = 0; i < n; i++) {
            int at = history.length + i;
            double sum = (t[0] * line[at] + t[1] * line[at - 1]) + (t[2] * line[at - 2] + t[3] * line[at - 3]);
            int k = 4;
            for (; k < t.length - 3; k += 4) {
                sum += (t[k] * line[at - k] + t[k + 1] * line[at - k - 1])
                        + (t[k + 2] * line[at - k - 2] + t[k + 3] * line[at - k - 3]);
            }
            for (; k < t.length; k++) {
                sum += t[k] * line[at - k];
            }
            y[i] = sum;
        }
    }

    private void firstFourTaps(double[] x, double[] b, double[] c, double[] d, int n) {
        double ta = taps[0];
        double tb = taps[1];
        double tc = taps[2];
        double td = taps[3];
        for (int i = 0; i < n; i++) {
            x[i] = (ta * x[i] + tb * b[i]) + (tc * c[i] + td * d[i]);
        }
    }

    private void addFourTaps(double[] y, double[] a, double[] b, double[] c, double[] d, int first, int n) {
        double ta = taps[first];
        double tb = taps[first + 1];
        double tc = taps[first + 2];
        double td = taps[first + 3];
        for (int i = 0; i < n; i++) {
            y[i] += (ta * a[i] + tb * b[i]) + (tc * c[i] + td * d[i]);
        }
    }

    @Override
    public void persist(State state) {
        state.values(history);
    }
}
