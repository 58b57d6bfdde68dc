package org.isoline.report;

import java.util.Arrays;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;

/** What the report needs of one signal: its span, each lead's size and holes, and its first ten seconds. */
final class SignalDigest {
    /** From its first sample on; NaN where there is none. */
    final float[][] opening;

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
        opening = new float[leadCount][StripPicture.samples(signal.rateHz())];
        Arrays.stream(opening).forEach(lead -> Arrays.fill(lead, Float.NaN));
    }

    void add(Chunk chunk) {
        if (chunk.length() == 0) {
            return;
        }
        firstSample = firstSample < 0 ? chunk.firstSample() : firstSample;
        endSample = chunk.endSample();
        long offset = chunk.firstSample() - firstSample;
        for (int lead = 0; lead < present.length; lead++) {
            float[] microvolts = chunk.microvolts()[lead];
            for (double value : microvolts) {
                if (!Double.isNaN(value)) {
                    present[lead]++;
                    sums[lead] += value;
                    squares[lead] += value * value;
                }
            }
            if (offset >= 0 && offset < opening[lead].length) {
                System.arraycopy(microvolts, 0, opening[lead], (int) offset, (int)
                        Math.min(chunk.length(), opening[lead].length - offset));
            }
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
}
