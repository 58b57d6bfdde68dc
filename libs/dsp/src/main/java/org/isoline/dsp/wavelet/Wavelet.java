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
        this(analysisLow, alternating(synthesisLow, -1), synthesisLow, alternating(analysisLow, 1));
    }

    private Wavelet(double[] analysisLow, double[] analysisHigh, double[] synthesisLow, double[] synthesisHigh) {
        this.analysisLow = analysisLow;
        this.analysisHigh = analysisHigh;
        this.synthesisLow = synthesisLow;
        this.synthesisHigh = synthesisHigh;
    }

    public static List<String> names() {
        return List.copyOf(FAMILIES.keySet());
    }

    public static Wavelet named(String name) {
        return Objects.requireNonNull(FAMILIES.get(name), name);
    }

    /** The levels whose details reach down to about this frequency. */
    public static int levelsDownTo(double hz, double rateHz) {
        return (int) Math.round(StrictMath.log(rateHz / 2 / hz) / StrictMath.log(2));
    }

    /** Scaled so that, if the wavelet is orthogonal, the powers of the stationary transform's bands add up to the signal's. */
    public Wavelet keepingPower() {
        double root2 = Math.sqrt(2);
        return new Wavelet(
                scaled(analysisLow, 1 / root2),
                scaled(analysisHigh, 1 / root2),
                scaled(synthesisLow, root2),
                scaled(synthesisHigh, root2));
    }

    static double[] scaled(double[] taps, double factor) {
        return Arrays.stream(taps).map(tap -> tap * factor).toArray();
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
