package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;

/** Measures whole pipelines, averaging included, on real ECG with recorded noise at 0 dB. */
public final class NoiseProtocol {
    /** Records of the QT Database in sinus rhythm. The designs were worked out on others, and on other noise. */
    public static final List<String> RECORDS = List.of(
            "sel100",
            "sel114",
            "sel14046",
            "sel16265",
            "sel16483",
            "sel16795",
            "sel302",
            "sel808",
            "sel853",
            "sel883",
            "sele0107",
            "sele0121",
            "sele0129",
            "sele0170",
            "sele0303",
            "sele0603",
            "sele0609");

    private static final List<String> NOISES = List.of("ma", "em", "bw");
    private static final int SECONDS = 120;
    private static final int MARGIN_SECONDS = 15;
    private static final double HIGH_PASS_HZ = 0.5;

    private final List<WholeSignal> clean;
    private final List<RealNoise> noises;

    /** Each noise record has two signals: 0 is the one to tune on, and 1 the one to judge on. */
    public NoiseProtocol(Path database, Path nstdb, List<String> records, int noiseSignal) {
        clean = records.stream().map(record -> clean(database.resolve(record))).toList();
        noises = NOISES.stream()
                .map(name -> new RealNoise(nstdb, name, noiseSignal))
                .toList();
    }

    /** A row for each pipeline, which is a profile's name or a whole spec. */
    public ScoreTable gains(List<String> pipelines) {
        ScoreTable table = new ScoreTable(
                "Recorded noise at 0 dB on " + clean.size() + " records: gain and fidelity in dB",
                1,
                Stream.of(List.of("pipeline"), NOISES, List.of("fidelity"))
                        .flatMap(List::stream)
                        .toList());
        for (String pipeline : pipelines) {
            PipelineSpec spec = spec(pipeline);
            List<Object> row = new ArrayList<>(List.of(pipeline));
            for (RealNoise noise : noises) {
                row.add(IntStream.range(0, clean.size())
                        .mapToDouble(i -> gain(clean.get(i), noise, i, spec))
                        .average()
                        .orElseThrow());
            }
            row.add(NoisySignal.mean(clean, signal -> snr(signal, signal.through(spec))));
            table.row(row);
        }
        return table;
    }

    static PipelineSpec spec(String pipeline) {
        return pipeline.contains("=") ? PipelineSpec.parse(pipeline) : PipelineSpec.profile(pipeline);
    }

    private static double gain(WholeSignal clean, RealNoise noise, int index, PipelineSpec spec) {
        float[] x = clean.microvolts()[0];
        WholeSignal noisy =
                WholeSignal.oneLead(clean.rateHz(), Snr.mix(x, noise.excerpt(index, x.length, clean.rateHz()), 0));
        return snr(clean, noisy.through(spec)) - snr(clean, noisy);
    }

    private static double snr(WholeSignal clean, WholeSignal output) {
        float[] x = clean.microvolts()[0];
        int margin = (int) (MARGIN_SECONDS * clean.rateHz());
        return new NoisySignal(clean.rateHz(), x, x, margin).snr(x, output.microvolts()[0]);
    }

    /** The start of the first lead, high-passed forward and backward. */
    static WholeSignal clean(Path record) {
        WholeSignal whole = WholeSignal.read(record, "0");
        float[] x = Arrays.copyOf(whole.microvolts()[0], (int) (SECONDS * whole.rateHz()));
        return WholeSignal.oneLead(
                whole.rateHz(), highPassReversed(highPassReversed(x, whole.rateHz()), whole.rateHz()));
    }

    /** Butterworth's of the second order, from rest on the first value. The result has its last sample first. */
    private static float[] highPassReversed(float[] x, double rateHz) {
        double k = StrictMath.tan(Math.PI * HIGH_PASS_HZ / rateHz);
        double scale = 1 / (1 + Math.sqrt(2) * k + k * k);
        double a1 = 2 * (k * k - 1) * scale;
        double a2 = (1 - Math.sqrt(2) * k + k * k) * scale;
        float[] reversed = new float[x.length];
        double last = 0;
        double beforeLast = 0;
        for (int i = 0; i < x.length; i++) {
            double bend = x[i] - 2.0 * x[Math.max(0, i - 1)] + x[Math.max(0, i - 2)];
            double y = scale * bend - a1 * last - a2 * beforeLast;
            beforeLast = last;
            last = y;
            reversed[x.length - 1 - i] = (float) y;
        }
        return reversed;
    }
}
