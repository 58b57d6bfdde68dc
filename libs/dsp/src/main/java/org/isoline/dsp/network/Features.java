package org.isoline.dsp.network;

/** Collects a network's inputs. Each lies between -1 and 1, so no artefact can drive the network out of its range. */
public final class Features {
    private final float[] values;
    private int count;

    public Features(int length) {
        values = new float[length];
    }

    /** A value that is already in range. */
    public void add(double value) {
        values[count++] = (float) value;
    }

    /** A signed value, which gives a half where it equals the positive {@code scale}. */
    public void addSquashed(double value, double scale) {
        add(value / (scale + Math.abs(value)));
    }

    /** How two sizes compare: tanh(ln(a / b) / 4), which costs one square root in this form. */
    public void addRatio(double a, double b) {
        double root = Math.sqrt((a + 1e-3) / (b + 1e-3));
        add((root - 1) / (root + 1));
    }

    /** Starts on the next set, in the same array. */
    public void clear() {
        count = 0;
    }

    public float[] values() {
        if (count != values.length) {
            throw new IllegalStateException(count + " of " + values.length + " features are set");
        }
        return values;
    }
}
