package org.isoline.dsp.wavelet;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.isoline.dsp.block.Scratch;

/** Where a wave's continuous transform dies away after its last large lobe, as the mean over a range of scales. */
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
    public double of(double[] wave, int n, DoubleUnaryOperator floor) {
        try (Scratch scratch = Scratch.open()) {
            double sum = 0;
            double[] size = scratch.array(n);
            for (double[] kernel : kernels) {
                Convolution.centred(wave, n, kernel, size);
                double largest = 0;
                for (int i = 0; i < n; i++) {
                    size[i] = Math.abs(size[i]);
                    largest = Math.max(largest, size[i]);
                }
                int at = n - 1;
                while (at > 0 && size[at] <= lobe * largest) {
                    at--;
                }
                double diedAway = floor.applyAsDouble(largest);
                while (at < n - 1 && size[at] >= diedAway) {
                    at++;
                }
                sum += at;
            }
            return sum / kernels.size();
        }
    }
}
