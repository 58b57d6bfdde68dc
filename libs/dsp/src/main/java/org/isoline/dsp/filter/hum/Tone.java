package org.isoline.dsp.filter.hum;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.isoline.dsp.block.Vectors;

/**
 * The sinusoid Re((a + b t) exp(i omega t)) that fits a run of frames best, by weighted least squares. The complex b
 * takes up a changing amplitude and what is left of a drift in frequency.
 */
final class Tone {
    // Keeps the fit defined at half the rate, where a sine has no samples, and where few frames have weight.
    private static final double RIDGE = 1e-5;
    // A frame is blanked from about this many times the median misfit on, by power.
    private static final double BLANK_MEDIANS = 3;
    private static final double FAINTEST_UV2 = 1e-4;
    // A tone counts from this many times its own variance on.
    private static final double STANDS_OUT = 6;

    /** What a probe gave in frames that lie {@code step} samples apart, the first at the time {@code start}. */
    @SuppressWarnings("ArrayRecordComponent")
    record Frames(Probe probe, int start, int step, double[] cosines, double[] sines) {}

    private final double omega;
    private final double timeScale;
    /** Re a, Im a, Re b and Im b, with t in lengths of the run. */
    private final double[] parts;

    private final double[] misfits;
    private final double certainty;

    Tone(double omega, Frames frames, double[] weights) {
        int n = weights.length;
        this.omega = omega;
        timeScale = 1.0 / (n * frames.step);
        double[][] basis = basis(frames, n);
        double[] observed = Arrays.copyOf(frames.cosines, 2 * n);
        System.arraycopy(frames.sines, 0, observed, n, n);
        double[] shares = Arrays.copyOf(weights, 2 * n);
        System.arraycopy(weights, 0, shares, n, n);
        Vectors.scale(shares, 1 / Vectors.sum(weights), 2 * n);
        parts = solve(basis, observed, shares);

        for (int part = 0; part < parts.length; part++) {
            Vectors.addScaled(observed, basis[part], -parts[part], 2 * n);
        }
        misfits = new double[n];
        double variance = 0;
        for (int k = 0; k < n; k++) {
            misfits[k] = observed[k] * observed[k] + observed[n + k] * observed[n + k];
            variance += shares[k] * shares[k] * misfits[k];
        }
        double doubt = STANDS_OUT * variance / power();
        certainty = Math.max(0, 1 - doubt * doubt);
    }

    /** From 0 for a tone that noise could have made, to 1. */
    double certainty() {
        return certainty;
    }

    /** How far the true frequency seems to lie above this one, in radians a sample. */
    double drift() {
        return timeScale * (parts[0] * parts[3] - parts[1] * parts[2]) / power();
    }

    /** For each frame, from 1 down to 0 if it or a neighbour holds something else. */
    double[] trust() {
        int n = misfits.length;
        double limit = BLANK_MEDIANS * Vectors.median(misfits, 0, n) + FAINTEST_UV2;
        double[] trust = new double[n];
        for (int k = 0; k < n; k++) {
            double excess =
                    (misfits[Math.max(0, k - 1)] + 2 * misfits[k] + misfits[Math.min(n - 1, k + 1)]) / 4 / limit;
            trust[k] = 1 / (1 + excess * excess);
        }
        return trust;
    }

    /** Adds the tone, as far as it is certain, to samples of which the first is at the time {@code start}. */
    void addTo(double[] hum, int start) {
        if (certainty == 0) {
            return;
        }
        double[][] wave = wave(start, 1, hum.length);
        for (int i = 0; i < hum.length; i++) {
            double t = (start + i) * timeScale;
            hum[i] += certainty * ((parts[0] + parts[2] * t) * wave[0][i] - (parts[1] + parts[3] * t) * wave[1][i]);
        }
    }

    private double power() {
        return parts[0] * parts[0] + parts[1] * parts[1] + FAINTEST_UV2;
    }

    /** What each of the four parts would give in the cosine probes, and behind them in the sine probes. */
    private double[][] basis(Frames frames, int n) {
        double[][] wave = wave(frames.start, frames.step, n);
        double[][] basis = new double[4][2 * n];
        for (int k = 0; k < n; k++) {
            double t = (frames.start + k * frames.step) * timeScale;
            basis[0][k] = frames.probe.cosineGain * wave[0][k];
            basis[1][k] = -frames.probe.cosineGain * wave[1][k];
            basis[0][n + k] = -frames.probe.sineGain * wave[1][k];
            basis[1][n + k] = -frames.probe.sineGain * wave[0][k];
            for (int part = 0; part < 2; part++) {
                basis[part + 2][k] = t * basis[part][k];
                basis[part + 2][n + k] = t * basis[part][n + k];
            }
        }
        return basis;
    }

    /** The cosines and the sines of omega t. */
    private double[][] wave(int start, int step, int n) {
        double[] cos = new double[n];
        double[] sin = new double[n];
        double stepCos = StrictMath.cos(omega * step);
        double stepSin = StrictMath.sin(omega * step);
        cos[0] = StrictMath.cos(omega * start);
        sin[0] = StrictMath.sin(omega * start);
        for (int i = 1; i < n; i++) {
            cos[i] = cos[i - 1] * stepCos - sin[i - 1] * stepSin;
            sin[i] = sin[i - 1] * stepCos + cos[i - 1] * stepSin;
        }
        return new double[][] {cos, sin};
    }

    private static double[] solve(double[][] basis, double[] observed, double[] shares) {
        double[][] normal = new double[basis.length][basis.length];
        double[] right = new double[basis.length];
        for (int row = 0; row < basis.length; row++) {
            double[] weighted = basis[row].clone();
            Vectors.multiply(weighted, shares, shares.length);
            right[row] = Vectors.dot(weighted, observed, shares.length);
            for (int column = 0; column <= row; column++) {
                normal[row][column] = Vectors.dot(weighted, basis[column], shares.length) + (row == column ? RIDGE : 0);
                normal[column][row] = normal[row][column];
            }
        }
        return new CholeskyDecomposition(new Array2DRowRealMatrix(normal, false))
                .getSolver()
                .solve(new ArrayRealVector(right, false))
                .toArray();
    }
}
