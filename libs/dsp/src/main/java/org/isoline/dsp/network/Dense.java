package org.isoline.dsp.network;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.Scratch;

/** One fully connected layer. Both ways to apply it add in the order of the inputs, and so give the same bits. */
final class Dense {
    private final float[] biases;
    private final float[][] byOutput;
    private final float[][] byInput;

    /** Each row is one output: its bias, then its weights. */
    Dense(List<float[]> rows) {
        biases = new float[rows.size()];
        byOutput = new float[rows.size()][];
        byInput = new float[rows.get(0).length - 1][rows.size()];
        for (int out = 0; out < biases.length; out++) {
            biases[out] = rows.get(out)[0];
            byOutput[out] = Arrays.copyOfRange(rows.get(out), 1, byInput.length + 1);
            for (int in = 0; in < byInput.length; in++) {
                byInput[in][out] = byOutput[out][in];
            }
        }
    }

    /** Each layer is a paragraph, with one line for each output. A line that starts with # is a comment. */
    static List<Dense> layers(String weights) {
        List<List<float[]>> paragraphs = new ArrayList<>(List.of(new ArrayList<>()));
        weights.lines().filter(line -> !line.startsWith("#")).forEach(line -> {
            if (line.isEmpty()) {
                paragraphs.add(new ArrayList<>());
            } else {
                paragraphs.get(paragraphs.size() - 1).add(numbers(line));
            }
        });
        return paragraphs.stream()
                .filter(rows -> !rows.isEmpty())
                .map(Dense::new)
                .toList();
    }

    /** The weights of a network that ships with the library. */
    static String shipped(String name) {
        try (var in = requireNonNull(Dense.class.getResourceAsStream(name + ".txt"), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static float[] numbers(String line) {
        String[] words = line.split(" ", -1);
        float[] numbers = new float[words.length];
        for (int i = 0; i < words.length; i++) {
            numbers[i] = Float.parseFloat(words[i]);
        }
        return numbers;
    }

    int inputs() {
        return byInput.length;
    }

    float bias(int output) {
        return biases[output];
    }

    float[] weightsOf(int input) {
        return byInput[input];
    }

    int outputs() {
        return biases.length;
    }

    void apply(float[] x, float[] y) {
        System.arraycopy(biases, 0, y, 0, biases.length);
        addWeighted(y, byInput, x, byInput.length, biases.length);
    }

    /** Takes {@code n} cases at once: a row for each input, and a column for each case. That gives longer vectors. */
    float[][] applyToColumns(Scratch scratch, float[][] x, int n) {
        float[][] y = scratch.floats(biases.length, n);
        for (int out = 0; out < biases.length; out++) {
            Arrays.fill(y[out], 0, n, biases[out]);
            addWeighted(y[out], x, byOutput[out], byInput.length, n);
        }
        return y;
    }

    /** Sets negative values to zero. */
    static void rectify(float[] y, int n) {
        for (int i = 0; i < n; i++) {
            y[i] = (y[i] + Math.abs(y[i])) * 0.5f;
        }
    }

    private static void addWeighted(float[] y, float[][] rows, float[] factors, int count, int n) {
        int k = 0;
        for (; k + 3 < count; k += 4) {
            addFour(y, rows, factors, k, n);
        }
        for (; k < count; k++) {
            addOne(y, rows[k], factors[k], n);
        }
    }

    private static void addFour(float[] y, float[][] rows, float[] factors, int first, int n) {
        float[] a = rows[first];
        float[] b = rows[first + 1];
        float[] c = rows[first + 2];
        float[] d = rows[first + 3];
        float fa = factors[first];
        float fb = factors[first + 1];
        float fc = factors[first + 2];
        float fd = factors[first + 3];
        for (int i = 0; i < n; i++) {
            y[i] = y[i] + fa * a[i] + fb * b[i] + fc * c[i] + fd * d[i];
        }
    }

    private static void addOne(float[] y, float[] x, float factor, int n) {
        for (int i = 0; i < n; i++) {
            y[i] += factor * x[i];
        }
    }
}
