package org.isoline.evaluation.filter;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.block.Vectors;
import org.isoline.evaluation.ScoreTable;

/** Measures what the filters of a profile do to the features that a cardiologist reads, on beats without noise. */
public final class ShapeProtocol {
    private static final double SECONDS = 40;
    private static final double MARGIN_SECONDS = 5;
    private static final double SHIFT_UV = 200;
    private static final double SHIFT_FROM_SECONDS = 15;
    private static final double SHIFT_OVER_SECONDS = 10;
    private static final int ECTOPIC_INDEX = 22;
    private static final double ECTOPIC_COUPLING = 0.7;

    private final List<ModelBeat> beats;
    private final List<Candidate> candidates;

    public ShapeProtocol(Ludb ludb, List<String> profiles) {
        candidates = profiles.stream()
                .map(profile -> new Candidate(profile, NoiseProtocol.spec(profile)))
                .toList();
        beats = ludb.beats();
    }

    /** Each train counts with its worst beat. */
    public ScoreTable beats() {
        ScoreTable table = Candidate.table(
                "Errors on clean beats: the median and the worst train",
                Stream.of("ST uV", "R %", "ST shift uV", "ectopic ST uV")
                        .flatMap(what -> Stream.of(what, "worst " + what)));
        for (Candidate candidate : candidates) {
            List<double[]> errors = IntStream.range(0, beats.size())
                    .mapToObj(i -> errors(beats.get(i), ModelBeat.varying(SECONDS, i), candidate))
                    .toList();
            table.row(candidate.row(IntStream.range(0, 4).boxed().flatMapToDouble(kind -> {
                double[] sorted =
                        errors.stream().mapToDouble(row -> row[kind]).sorted().toArray();
                return DoubleStream.of(Vectors.median(sorted, 0, sorted.length), sorted[sorted.length - 1]);
            })));
        }
        return table;
    }

    /** The test of IEC 60601-2-25: a pulse of 3 mV and 100 ms. The 20 ms to each side of it are not judged. */
    public ScoreTable impulse() {
        ScoreTable table = Candidate.table("After a pulse of 3 mV and 100 ms", Stream.of("offset uV", "slope uV/s"));
        float[] pulse = new float[Ludb.samples(20)];
        int from = Ludb.samples(10);
        int to = from + Ludb.samples(0.1);
        int guard = Ludb.samples(0.02);
        Arrays.fill(pulse, from, to, 3000);
        for (Candidate candidate : candidates) {
            float[] y = candidate.filter(pulse, Ludb.RATE_HZ);
            table.row(candidate.row(DoubleStream.of(
                    worst(IntStream.range(0, y.length).filter(i -> i < from - guard || i >= to + guard), i -> y[i]),
                    worst(IntStream.range(to + guard, y.length - guard), i -> (y[i + guard] - y[i]) / 0.02))));
        }
        return table;
    }

    private static double[] errors(ModelBeat beat, int[] starts, Candidate candidate) {
        int[] scored = Arrays.stream(starts)
                .filter(start -> start > Ludb.samples(MARGIN_SECONDS) && start < Ludb.samples(SECONDS - MARGIN_SECONDS))
                .toArray();
        float[] clean = beat.train(starts, SECONDS);
        float[] filtered = candidate.filter(clean, Ludb.RATE_HZ);
        float[] shifting = new float[clean.length];
        for (int start : starts) {
            double share = ((double) start / Ludb.RATE_HZ - SHIFT_FROM_SECONDS) / SHIFT_OVER_SECONDS;
            beat.withStShift(SHIFT_UV * Math.max(0, Math.min(1, share))).addTo(shifting, start);
        }
        return new double[] {
            stError(beat, clean, filtered, scored),
            worst(Arrays.stream(scored), at -> 100 * (beat.rHeight(filtered, at) / beat.rHeight(clean, at) - 1)),
            stError(beat, shifting, candidate.filter(shifting, Ludb.RATE_HZ), scored),
            ectopicError(beat, starts, candidate)
        };
    }

    /** One beat gives way to an early ventricular one. */
    private static double ectopicError(ModelBeat beat, int[] starts, Candidate candidate) {
        int replaced = starts[ECTOPIC_INDEX];
        int before = starts[ECTOPIC_INDEX - 1];
        int early = before + (int) (ECTOPIC_COUPLING * (replaced - before));
        float[] train =
                beat.train(Arrays.stream(starts).filter(at -> at != replaced).toArray(), SECONDS);
        ModelBeat ectopic = ventricular(beat.onset());
        ectopic.addTo(train, early);
        return stError(ectopic, train, candidate.filter(train, Ludb.RATE_HZ), early);
    }

    /** No P wave, a QRS complex of 140 ms, a raised ST segment, and a T wave against the QRS complex. */
    private static ModelBeat ventricular(int onset) {
        int qrs = Ludb.samples(0.14);
        int repolarisation = Ludb.samples(0.32);
        double[] x = new double[onset + qrs + repolarisation];
        for (int i = 0; i < qrs + repolarisation; i++) {
            x[onset + i] = i < qrs ? -1500 * hump((double) i / qrs) : 400 * hump((double) (i - qrs) / repolarisation);
        }
        return new ModelBeat(x, onset, onset + qrs).withStShift(SHIFT_UV);
    }

    private static double hump(double share) {
        return (1 - StrictMath.cos(2 * Math.PI * share)) / 2;
    }

    private static double stError(ModelBeat beat, float[] input, float[] output, int... starts) {
        return worst(Arrays.stream(starts), at -> beat.stLevel(output, at) - beat.stLevel(input, at));
    }

    private static double worst(IntStream places, IntToDoubleFunction error) {
        return places.mapToDouble(error).map(Math::abs).max().orElseThrow();
    }
}
