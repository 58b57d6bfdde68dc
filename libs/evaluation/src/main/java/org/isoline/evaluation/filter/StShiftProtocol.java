package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;

/**
 * Measures how much of a sudden ST shift comes through a pipeline, on the signals of {@link NoiseProtocol}. Each runs with
 * the shift and without it, in the same noise, and the difference between the two outputs is what came through.
 */
public final class StShiftProtocol {
    private static final double SHIFT_UV = 200;
    private static final double FROM_SECONDS = 45;
    private static final double LATER_SECONDS = 30;
    private static final int SECONDS = 85;
    // In noise one beat says little, so those to both sides of the moment count too.
    private static final int BEATS_TO_EACH_SIDE = 2;

    private final List<ShiftedRecord> records;
    private final List<RealNoise> noises;

    /** Each noise record has two signals: 0 is the one to tune on, and 1 the one to judge on. */
    public StShiftProtocol(Path database, Path nstdb, List<String> records, int noiseSignal) {
        this.records = records.stream()
                .map(name -> new ShiftedRecord(database.resolve(name)))
                .toList();
        noises = Stream.of("ma", "em")
                .map(name -> new RealNoise(nstdb, name, noiseSignal))
                .toList();
    }

    public ScoreTable shares(List<String> pipelines) {
        ScoreTable table = new ScoreTable(
                "A sudden ST shift of 200 uV: the % that is through at its second beat, and 30 s later in noise",
                0, List.of("pipeline", "clean", "worst clean", "ma", "worst ma", "em", "worst em"));
        for (String pipeline : pipelines) {
            PipelineSpec spec = NoiseProtocol.spec(pipeline);
            Stream<DoubleSummaryStatistics> columns = Stream.concat(
                    Stream.of(records.stream()
                            .mapToDouble(record -> record.atSecondBeat(spec))
                            .summaryStatistics()),
                    noises.stream()
                            .map(noise -> IntStream.range(0, records.size())
                                    .mapToDouble(i -> records.get(i).later(spec, noise, i))
                                    .summaryStatistics()));
            table.row(Stream.<Object>concat(
                            Stream.of(pipeline),
                            columns.flatMap(column -> Stream.of(column.getAverage(), column.getMin())))
                    .toList());
        }
        return table;
    }

    private static final class ShiftedRecord {
        private final double rateHz;
        private final float[] clean;
        /** The R samples of the beats that are shifted. */
        private final int[] beats;

        ShiftedRecord(Path record) {
            WholeSignal signal = NoiseProtocol.clean(record);
            rateHz = signal.rateHz();
            clean = signal.microvolts()[0];
            beats = AnnotationFile.read(Path.of(record + ".atr")).stream()
                    .filter(Annotation::isBeat)
                    .mapToInt(beat -> (int) beat.sample())
                    .filter(r -> r >= samples(FROM_SECONDS) && r < samples(SECONDS - 1))
                    .toArray();
        }

        double atSecondBeat(PipelineSpec spec) {
            return percentThrough(spec, clean, 1, 1);
        }

        double later(PipelineSpec spec, RealNoise noise, int index) {
            int beat = (int) Arrays.stream(beats)
                    .filter(r -> r < beats[0] + samples(LATER_SECONDS))
                    .count();
            float[] noisy = Snr.mix(clean, noise.excerpt(index, clean.length, rateHz), 0);
            return percentThrough(spec, noisy, beat - BEATS_TO_EACH_SIDE, beat + BEATS_TO_EACH_SIDE);
        }

        private double percentThrough(PipelineSpec spec, float[] signal, int firstBeat, int lastBeat) {
            float[] plain = Arrays.copyOf(signal, samples(SECONDS));
            float[] shifted = plain.clone();
            for (int r : beats) {
                for (int i = 0; i < samples(0.32); i++) {
                    // It sets in from 30 to 50 ms after the R, and fades from 160 to 320 ms.
                    double share = Math.min((i / rateHz - 0.03) / 0.02, (0.32 - i / rateHz) / 0.16);
                    shifted[r + i] += (float) (SHIFT_UV * Math.max(0, Math.min(1, share)));
                }
            }
            float[] before = WholeSignal.oneLead(rateHz, plain).through(spec).microvolts()[0];
            float[] after = WholeSignal.oneLead(rateHz, shifted).through(spec).microvolts()[0];
            return Arrays.stream(beats, firstBeat, lastBeat + 1)
                    .mapToDouble(r -> 100 * (stLevel(after, r) - stLevel(before, r)) / SHIFT_UV)
                    .average()
                    .orElseThrow();
        }

        /** From 100 to 120 ms after the R, against 80 to 60 ms before it. */
        private double stLevel(float[] x, int r) {
            return IntStream.range(0, samples(0.02))
                    .mapToDouble(i -> x[r + samples(0.1) + i] - x[r - samples(0.08) + i])
                    .average()
                    .orElseThrow();
        }

        private int samples(double seconds) {
            return (int) Math.round(seconds * rateHz);
        }
    }
}
