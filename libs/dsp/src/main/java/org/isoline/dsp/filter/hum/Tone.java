package org.isoline.dsp.filter.hum;

import org.isoline.dsp.block.Scratch;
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
    private static final double MIN_POWER_TO_VARIANCE = 6;

    private static final int PARTS = 4;

    /** Re a, Im a, Re b and Im b, with t in lengths of the run. */
    private final double[] parts = new double[PARTS];

    private final double[][] basis;
    private final double[][] lower = new double[PARTS][PARTS];
    private final double[] misfits;
    private int frameCount;
    private double omega;
    private double timeScale;
    private double certainty;

    /** One tone serves for fit after fit, and carries nothing over from one to the next. */
    Tone(int mostFrames) {
        basis = new double[PARTS][2 * mostFrames];
        misfits = new double[mostFrames];
    }

    /** Fits the first {@code n} frames of a lead, {@code drift} off their harmonic, and timed from the centre frame. */
    void fit(HarmonicFrames frames, int lead, long centreFrame, double[] weights, int n, double drift) {
        frameCount = n;
        omega = frames.omega + drift;
        timeScale = 1.0 / (n * frames.step);
        fillBasis(frames, (int) (frames.first() - centreFrame) * frames.step, n);
        try (Scratch scratch = Scratch.open()) {
            double[] observed = frames.components(scratch, lead, n);
            double[] shares = scratch.array(2 * n);
            System.arraycopy(weights, 0, shares, 0, n);
            System.arraycopy(weights, 0, shares, n, n);
            Vectors.scale(shares, 1 / Vectors.sum(weights, n), 2 * n);
            solve(observed, shares, 2 * n);
            for (int part = 0; part < PARTS; part++) {
                Vectors.addScaled(observed, basis[part], -parts[part], 2 * n);
            }
            double variance = 0;
            for (int k = 0; k < n; k++) {
                misfits[k] = observed[k] * observed[k] + observed[n + k] * observed[n + k];
                variance += shares[k] * shares[k] * misfits[k];
            }
            double doubt = MIN_POWER_TO_VARIANCE * variance / power();
            certainty = Math.max(0, 1 - doubt * doubt);
        }
    }

    /** From 0 for a tone that noise could have made, to 1. */
    double certainty() {
        return certainty;
    }

    /** How far the true frequency seems to lie above this one, in radians a sample. */
    double drift() {
        return timeScale * (parts[0] * parts[3] - parts[1] * parts[2]) / power();
    }

    /** Weighs each frame by its taper, and down to 0 if it or a neighbour holds something else. */
    void reweigh(double[] taper, double[] weights) {
        int n = frameCount;
        double limit = BLANK_MEDIANS * Vectors.median(misfits, 0, n) + FAINTEST_UV2;
        for (int k = 0; k < n; k++) {
            double excess =
                    (misfits[Math.max(0, k - 1)] + 2 * misfits[k] + misfits[Math.min(n - 1, k + 1)]) / 4 / limit;
            weights[k] = taper[k] / (1 + excess * excess);
        }
    }

    /** Adds the tone, as far as it is certain, to samples of which the first is at the time {@code start}. */
    void addTo(double[] hum, int n, int start) {
        if (certainty == 0) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[] cos = scratch.array(n);
            double[] sin = scratch.array(n);
            wave(start, 1, n, cos, sin);
            for (int i = 0; i < n; i++) {
                double t = (start + i) * timeScale;
                hum[i] += certainty * ((parts[0] + parts[2] * t) * cos[i] - (parts[1] + parts[3] * t) * sin[i]);
            }
        }
    }

    private double power() {
        return parts[0] * parts[0] + parts[1] * parts[1] + FAINTEST_UV2;
    }

    /** What each of the four parts would give in the cosine probes, and after them in the sine probes. */
    private void fillBasis(HarmonicFrames frames, int start, int n) {
        wave(start, frames.step, n, basis[0], basis[1]);
        for (int k = 0; k < n; k++) {
            double t = (start + k * frames.step) * timeScale;
            double cos = basis[0][k];
            double sin = basis[1][k];
            basis[0][k] = frames.probe.cosineGain * cos;
            basis[1][k] = -frames.probe.cosineGain * sin;
            basis[0][n + k] = -frames.probe.sineGain * sin;
            basis[1][n + k] = -frames.probe.sineGain * cos;
            for (int part = 0; part < 2; part++) {
                basis[part + 2][k] = t * basis[part][k];
                basis[part + 2][n + k] = t * basis[part][n + k];
            }
        }
    }

    /** The cosines and the sines of omega t. */
    private void wave(int start, int step, int n, double[] cos, double[] sin) {
        double stepCos = StrictMath.cos(omega * step);
        double stepSin = StrictMath.sin(omega * step);
        cos[0] = StrictMath.cos(omega * start);
        sin[0] = StrictMath.sin(omega * start);
        for (int i = 1; i < n; i++) {
            cos[i] = cos[i - 1] * stepCos - sin[i - 1] * stepSin;
            sin[i] = sin[i - 1] * stepCos + cos[i - 1] * stepSin;
        }
    }

    /** The normal equations, by Cholesky's factors, row by row. */
    private void solve(double[] observed, double[] shares, int n) {
        try (Scratch scratch = Scratch.open()) {
            for (int row = 0; row < PARTS; row++) {
                double[] weighted = scratch.copyOf(basis[row], n);
                Vectors.multiply(weighted, shares, n);
                for (int column = 0; column <= row; column++) {
                    double rest =
                            Vectors.dot(weighted, basis[column], n) - Vectors.dot(lower[row], lower[column], column);
                    lower[row][column] = column == row ? Math.sqrt(rest + RIDGE) : rest / lower[column][column];
                }
                parts[row] =
                        (Vectors.dot(weighted, observed, n) - Vectors.dot(lower[row], parts, row)) / lower[row][row];
            }
        }
        for (int row = PARTS - 1; row >= 0; row--) {
            parts[row] /= lower[row][row];
            Vectors.addScaled(parts, lower[row], -parts[row], row);
        }
    }
}
