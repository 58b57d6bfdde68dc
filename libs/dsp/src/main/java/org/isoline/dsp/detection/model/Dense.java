package org.isoline.dsp.detection.model;

import java.util.List;

/** One fully connected layer. */
final class Dense {
    private static final int LANES = 8;

    private final int inputs;
    private final int outputs;
    private final float[] biases;
    // For each group of eight outputs, their weights input by input.
    private final float[][] groups;

    /** Each row is one output: its bias, then its weights. */
    Dense(List<float[]> rows) {
        inputs = rows.get(0).length - 1;
        outputs = rows.size();
        groups = new float[(outputs + LANES - 1) / LANES][inputs * LANES];
        biases = new float[groups.length * LANES];
        for (int out = 0; out < outputs; out++) {
            biases[out] = rows.get(out)[0];
            for (int in = 0; in < inputs; in++) {
                groups[out / LANES][in * LANES + out % LANES] = rows.get(out)[in + 1];
            }
        }
    }

    int outputs() {
        return outputs;
    }

    /** The outputs, padded with zeros to a multiple of eight. */
    float[] apply(float[] x) {
        float[] y = new float[biases.length];
        for (int at = 0; at < y.length; at += LANES) {
            // Eight independent sums in registers: the JIT does not vectorise loops as short as these.
            float[] w = groups[at / LANES];
            float y0 = biases[at];
            float y1 = biases[at + 1];
            float y2 = biases[at + 2];
            float y3 = biases[at + 3];
            float y4 = biases[at + 4];
            float y5 = biases[at + 5];
            float y6 = biases[at + 6];
            float y7 = biases[at + 7];
            for (int i = 0; i < inputs; i++) {
                float value = x[i];
                y0 += value * w[LANES * i];
                y1 += value * w[LANES * i + 1];
                y2 += value * w[LANES * i + 2];
                y3 += value * w[LANES * i + 3];
                y4 += value * w[LANES * i + 4];
                y5 += value * w[LANES * i + 5];
                y6 += value * w[LANES * i + 6];
                y7 += value * w[LANES * i + 7];
            }
            y[at] = y0;
            y[at + 1] = y1;
            y[at + 2] = y2;
            y[at + 3] = y3;
            y[at + 4] = y4;
            y[at + 5] = y5;
            y[at + 6] = y6;
            y[at + 7] = y7;
        }
        return y;
    }

    /** The same, with negative outputs set to zero. */
    float[] rectified(float[] x) {
        float[] y = apply(x);
        for (int i = 0; i < y.length; i++) {
            y[i] = (y[i] + Math.abs(y[i])) * 0.5f;
        }
        return y;
    }
}
