package org.isoline.dsp.wavelet;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.isoline.dsp.block.Vectors;

/** The four filters of a wavelet, with the names, signs and scale that PyWavelets gives them. */
public final class Wavelet {
    private static final Map<String, Wavelet> FAMILIES = parse(WaveletTaps.TABLE);

    final double[] analysisLow;
    final double[] analysisHigh;
    final double[] synthesisLow;
    final double[] synthesisHigh;

    private Wavelet(double[] analysisLow, double[] synthesisLow) {
        this.analysisLow = analysisLow;
        this.analysisHigh = alternating(synthesisLow, -1);
        this.synthesisLow = synthesisLow;
        this.synthesisHigh = alternating(analysisLow, 1);
    }

    public static List<String> names() {
        return List.copyOf(FAMILIES.keySet());
    }

    public static Wavelet named(String name) {
        return Objects.requireNonNull(FAMILIES.get(name), name);
    }

    /** The samples by which a transform of this many levels and its inverse together hold a signal back. */
    public int delay(int levels) {
        return (analysisLow.length - 1) * ((1 << levels) - 1);
    }

    private static Map<String, Wavelet> parse(String table) {
        Map<String, Wavelet> families = new LinkedHashMap<>();
        Map<String, Wavelet> reverses = new LinkedHashMap<>();
        for (String entry : table.strip().split(";\\s*", 0)) {
            String[] nameAndTaps = entry.split(" ", 2);
            String[] filters = nameAndTaps[1].split("/", 2);
            double[] analysis = numbers(filters[0]);
            double[] synthesis = filters.length == 1 ? Vectors.reversed(analysis) : numbers(filters[1]);
            families.put(nameAndTaps[0], new Wavelet(analysis, synthesis));
            if (filters.length == 2) {
                reverses.put(
                        nameAndTaps[0].replace("bior", "rbio"),
                        new Wavelet(Vectors.reversed(synthesis), Vectors.reversed(analysis)));
            }
        }
        families.putAll(reverses);
        return families;
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.strip().split("\\s+"))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    private static double[] alternating(double[] taps, int firstSign) {
        double[] flipped = new double[taps.length];
        Arrays.setAll(flipped, k -> taps[k] * (k % 2 == 0 ? firstSign : -firstSign));
        return flipped;
    }
}
