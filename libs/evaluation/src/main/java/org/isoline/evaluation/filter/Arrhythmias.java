package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;

/** Real records with bigeminy (119) and atrial fibrillation (202, 210) from the MIT-BIH Arrhythmia Database. */
final class Arrhythmias {
    private static final List<String> RECORDS = List.of("119", "202", "210");
    // The fibrillation of record 202 sets in late.
    private static final double FROM_SECONDS = 22 * 60;
    private static final double SECONDS = 5 * 60;
    private static final double MARGIN_SECONDS = 5;

    /** Makes the noise for one record. */
    interface Noise {
        double[] of(int index, int length, double rateHz);
    }

    private Arrhythmias() {}

    /**
     * The first signal of each record with noise at 0 dB. The gain counts the record's own wander or hum as signal, and
     * so understates every method; the suppression overlooks what a method does to the beats. Both are given.
     */
    static ScoreTable table(String noiseName, Path mitdb, Noise noise, List<Candidate> candidates) {
        List<NoisySignal> trials = IntStream.range(0, RECORDS.size())
                .mapToObj(i -> trial(WholeSignal.read(mitdb.resolve(RECORDS.get(i)), "0"), i, noise))
                .toList();
        ScoreTable table = Candidate.table(
                "Bigeminy and atrial fibrillation with " + noiseName + " at 0 dB: gain and suppression in dB",
                Stream.of("gain ", "suppression ")
                        .flatMap(kind -> RECORDS.stream().map(name -> kind + name)));
        candidates.forEach(candidate -> table.row(candidate.row(DoubleStream.concat(
                trials.stream().mapToDouble(trial -> trial.gain(candidate)),
                trials.stream().mapToDouble(trial -> trial.suppression(candidate))))));
        return table;
    }

    private static NoisySignal trial(WholeSignal record, int index, Noise noise) {
        double rateHz = record.rateHz();
        float[] clean = Arrays.copyOfRange(
                record.microvolts()[0], (int) (FROM_SECONDS * rateHz), (int) ((FROM_SECONDS + SECONDS) * rateHz));
        float[] noisy = Snr.mix(clean, noise.of(index, clean.length, rateHz), 0);
        return new NoisySignal(rateHz, clean, noisy, (int) (MARGIN_SECONDS * rateHz));
    }
}
