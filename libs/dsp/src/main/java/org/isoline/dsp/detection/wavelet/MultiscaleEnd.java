package org.isoline.dsp.detection.wavelet;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Where a wave's continuous transform dies away behind its last large lobe, as the mean over a range of scales. */
public final class MultiscaleEnd {
    /** The study's wavelets, the best first. */
    public static final List<String> WAVELETS =
            List.of("haar", "bior1.3", "bior1.5", "bior2.2", "db2", "sym3", "coif1");

    public static final int SHORTEST_MS = 20;
    public static final int LONGEST_MS = 60;
    public static final double LOBE = 0.25;

    private final List<double[]> kernels;
    private final double lobe;

    /** Takes one scale for each millisecond; a lobe counts if it reaches the share {@code lobe} of the largest. */
    public MultiscaleEnd(String family, int shortestMs, int longestMs, double lobe, double rateHz) {
        ContinuousWavelet wavelet = new ContinuousWavelet(family);
        this.kernels = IntStream.rangeClosed(shortestMs, longestMs)
                .mapToObj(ms -> wavelet.kernel(ms * rateHz / 1000))
                .toList();
        this.lobe = lobe;
    }

    /**
     * The index of the end.
     *
     * @param floor gives, for the largest value of the transform at one scale, the value under which it has died away
     */
    public double of(double[] wave, DoubleUnaryOperator floor) {
        double sum = 0;
        for (double[] kernel : kernels) {
            double[] size = Convolution.centred(wave, kernel);
            double largest = 0;
            for (int i = 0; i < size.length; i++) {
                size[i] = Math.abs(size[i]);
                largest = Math.max(largest, size[i]);
            }
            int at = size.length - 1;
            while (at > 0 && size[at] <= lobe * largest) {
                at--;
            }
            double diedAway = floor.applyAsDouble(largest);
            while (at < size.length - 1 && size[at] >= diedAway) {
                at++;
            }
            sum += at;
        }
        return sum / kernels.size();
    }
}
