package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.wavelet.Wavelet;
import org.isoline.evaluation.MuscleNoise;
import org.isoline.evaluation.ScoreTable;

/** Measures the filters of muscle noise on real records. */
public final class EmgProtocol {
    private static final String STEP = "emg";
    /** The mean gain is over these input levels. */
    private static final List<Integer> LEVELS_DB = List.of(0, 5, 10, 15, 20);

    private static final List<Integer> CLEAN_LEVELS_DB = List.of(25, 30);

    private final List<float[]> records;
    private final RealNoise muscle;
    private final List<Candidate> candidates;
    private final Map<Integer, List<NoisySignal>> modelled = new HashMap<>();

    /** With no method given, all are measured. */
    public EmgProtocol(Ludb ludb, Path nstdb, List<String> methods) {
        candidates = Candidate.of(STEP, methods, "wavelet:window=trailing");
        records = ludb.records();
        muscle = new RealNoise(nstdb, "ma", 0);
    }

    public ScoreTable gains() {
        List<Integer> levels =
                Stream.concat(LEVELS_DB.stream(), CLEAN_LEVELS_DB.stream()).toList();
        List<NoisySignal> real = LEVELS_DB.stream()
                .flatMap(snrDb -> trials(snrDb, (i, length) -> muscle.excerpt(i, length, Ludb.RATE_HZ)).stream())
                .toList();
        ScoreTable table = Candidate.table(
                "Muscle noise: gain in dB, by input SNR",
                Stream.concat(levels.stream().map(snrDb -> snrDb + " dB"), Stream.of("mean 0-20", "real noise")));
        for (Candidate candidate : candidates) {
            double[] gains =
                    levels.stream().mapToDouble(snrDb -> gain(candidate, snrDb)).toArray();
            double mean = Arrays.stream(gains, 0, LEVELS_DB.size()).average().orElseThrow();
            table.row(candidate.row(DoubleStream.concat(
                    Arrays.stream(gains), DoubleStream.of(mean, NoisySignal.meanGain(real, candidate)))));
        }
        return table;
    }

    /** The steps by which the study came to its best setting, beside its own figures on the CSE database. */
    public ScoreTable levelsAndRules() {
        ScoreTable table = waveletTable("levels and rules", "mean gain dB", "study");
        double[] byLevels = {4.76, 8.16, 6.21, -0.9};
        for (int i = 0; i < byLevels.length; i++) {
            addRow(table, "window=fixed,rule=hard,levels=" + (i + 2), byLevels[i]);
        }
        addRow(table, "window=fixed,rule=soft", 5.59);
        addRow(table, "window=fixed,rule=garrote", 8.45);
        addRow(table, "window=fixed,rule=hyperbolic", 8.83);
        addRow(table, "window=fixed,rule=semisoft", 8.96);
        addRow(table, "window=sliding,rule=semisoft", 9.24);
        addRow(table, "window=sliding,rule=hard,k1=universal", Double.NaN);
        return table;
    }

    public ScoreTable families() {
        ScoreTable table = waveletTable("families", "mean gain dB");
        Wavelet.names().forEach(family -> addRow(table, "family=" + family));
        return table;
    }

    public String plots() {
        return PlotPage.of("Muscle noise", modelled(10).get(0), 3, candidates, 0, 100);
    }

    private static ScoreTable waveletTable(String what, String... columns) {
        return Candidate.table("The method wavelet: " + what, Stream.of(columns));
    }

    private void addRow(ScoreTable table, String parameters, double... study) {
        Candidate candidate = Candidate.of(STEP, "wavelet:" + parameters);
        double mean = NoisySignal.mean(LEVELS_DB, snrDb -> gain(candidate, snrDb));
        table.row(candidate.row(DoubleStream.concat(DoubleStream.of(mean), Arrays.stream(study))));
    }

    private double gain(Candidate candidate, int snrDb) {
        return NoisySignal.meanGain(modelled(snrDb), candidate);
    }

    private List<NoisySignal> modelled(int snrDb) {
        return modelled.computeIfAbsent(
                snrDb, level -> trials(level, (i, length) -> MuscleNoise.of(length, Ludb.RATE_HZ, 1000L * i + level)));
    }

    private List<NoisySignal> trials(int snrDb, BiFunction<Integer, Integer, double[]> noiseOfIndexAndLength) {
        return IntStream.range(0, records.size())
                .mapToObj(i ->
                        NoisySignal.of(records.get(i), noiseOfIndexAndLength.apply(i, records.get(i).length), snrDb, 1))
                .toList();
    }
}
