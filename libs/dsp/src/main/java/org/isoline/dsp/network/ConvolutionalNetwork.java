package org.isoline.dsp.network;

import java.util.List;
import org.isoline.dsp.block.Scratch;

/**
 * A network for one stretch of one signal. Rectified convolutions halve its length in turn, and two layers draw the
 * conclusion from the mean and the maximum of each last channel.
 */
public final class ConvolutionalNetwork {
    private static final int STRIDE = 2;

    private final List<Dense> convolutions;
    private final Dense hidden;
    private final Dense head;

    private ConvolutionalNetwork(List<Dense> layers) {
        convolutions = layers.subList(0, layers.size() - 2);
        hidden = layers.get(layers.size() - 2);
        head = layers.get(layers.size() - 1);
    }

    /** One of the networks that ship with the library. A convolution's inputs are its taps, each with all channels. */
    public static ConvolutionalNetwork named(String name) {
        return new ConvolutionalNetwork(Dense.layers(Dense.shipped(name)));
    }

    /** The outputs for the first {@code length} values of a signal, and for one more feature beside it. */
    public float[] apply(float[] signal, int length, float feature) {
        try (Scratch scratch = Scratch.open()) {
            float[][] channels = {signal};
            int n = length;
            for (Dense layer : convolutions) {
                int taps = layer.inputs() / channels.length;
                n = (n - taps) / STRIDE + 1;
                channels = layer.applyToColumns(scratch, unfolded(scratch, channels, taps, n), n);
                for (float[] channel : channels) {
                    Dense.rectify(channel, n);
                }
            }
            float[] pooled = new float[hidden.inputs()];
            for (int c = 0; c < channels.length; c++) {
                for (int i = 0; i < n; i++) {
                    pooled[c] += channels[c][i] / n;
                    pooled[channels.length + c] = Math.max(pooled[channels.length + c], channels[c][i]);
                }
            }
            pooled[2 * channels.length] = feature;
            float[] conclusion = new float[hidden.outputs()];
            hidden.apply(pooled, conclusion);
            Dense.rectify(conclusion, conclusion.length);
            float[] outputs = new float[head.outputs()];
            head.apply(conclusion, outputs);
            return outputs;
        }
    }

    /** A row for each tap of each channel, and a column for each output position. */
    private static float[][] unfolded(Scratch scratch, float[][] channels, int taps, int n) {
        float[][] rows = scratch.floats(taps * channels.length, n);
        for (int tap = 0; tap < taps; tap++) {
            for (int c = 0; c < channels.length; c++) {
                float[] row = rows[tap * channels.length + c];
                float[] channel = channels[c];
                for (int i = 0; i < n; i++) {
                    row[i] = channel[STRIDE * i + tap];
                }
            }
        }
        return rows;
    }
}
