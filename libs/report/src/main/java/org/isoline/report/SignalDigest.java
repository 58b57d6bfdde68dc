package org.isoline.report;

import java.util.Arrays;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;

/** What the report needs of one signal: its span, each lead's size and holes, and a few excerpts. */
final class SignalDigest {
    final Excerpts<float[][]> excerpts;

    private final long[] present;
    private final double[] sums;
    private final double[] squares;
    private long firstSample = -1;
    private long endSample;

    SignalDigest(SignalInfo signal) {
        int leadCount = signal.leads().size();
        present = new long[leadCount];
        sums = new double[leadCount];
        squares = new double[leadCount];
        excerpts = new Excerpts<>(signal, this::missing);
    }

    /** An excerpt without any samples. */
    float[][] missing() {
        float[][] excerpt = new float[present.length][excerpts.length()];
        Arrays.stream(excerpt).forEach(lead -> Arrays.fill(lead, Float.NaN));
        return excerpt;
    }

    void add(Chunk chunk) {
        int window = excerpts.length();
        for (long from = chunk.firstSample(); from < chunk.endSample(); ) {
            long to = Math.min(chunk.endSample(), (from / window + 1) * window);
            addWithinWindow(chunk.microvolts(), (int) (from - chunk.firstSample()), from, (int) (to - from));
            firstSample = firstSample < 0 ? from : firstSample;
            endSample = to;
            from = to;
        }
    }

    long firstSample() {
        return Math.max(0, firstSample);
    }

    long endSample() {
        return endSample;
    }

    double missingShare(int lead) {
        return 1 - (double) present[lead] / (endSample - firstSample());
    }

    /** The root mean square around the mean. */
    double rmsUv(int lead) {
        double mean = sums[lead] / present[lead];
        return Math.sqrt(Math.max(0, squares[lead] / present[lead] - mean * mean));
    }

    private void addWithinWindow(float[][] microvolts, int offset, long sample, int count) {
        boolean any = false;
        for (int lead = 0; lead < present.length; lead++) {
            for (int i = offset; i < offset + count; i++) {
                double value = microvolts[lead][i];
                if (!Double.isNaN(value)) {
                    any = true;
                    present[lead]++;
                    sums[lead] += value;
                    squares[lead] += value * value;
                }
            }
        }
        // A window of nothing but a hole would make a dull strip.
        if (any) {
            excerpts.at(sample).ifPresent(excerpt -> {
                for (int lead = 0; lead < excerpt.length; lead++) {
                    System.arraycopy(
                            microvolts[lead], offset, excerpt[lead], (int) (sample % excerpts.length()), count);
                }
            });
        }
    }
}
