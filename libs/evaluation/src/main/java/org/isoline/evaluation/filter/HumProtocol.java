package org.isoline.evaluation.filter;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.evaluation.ScoreTable;

/** Measures the filters of mains hum. They are not told the frequency, except where there is no hum to find. */
public final class HumProtocol {
    private static final String STEP = "hum";
    private static final List<Integer> MAINS_HZ = List.of(50, 60);

    private final List<ModelBeat> beats;
    private final List<Candidate> candidates;

    /** With no method given, all are measured. */
    public HumProtocol(Ludb ludb, List<String> methods) {
        candidates = Candidate.of(STEP, methods, "lynn:bandwidthHz=6", "lynn:type=2", "lynn:type=3");
        beats = ludb.beats();
    }

    public ScoreTable driftingHum() {
        Map<Integer, List<NoisySignal>> trials =
                MAINS_HZ.stream().collect(Collectors.toMap(hz -> hz, hz -> trials(beats, hz)));
        ScoreTable table = Candidate.table(
                "Drifting hum at 0 dB: gain and fidelity in dB",
                MAINS_HZ.stream().flatMap(hz -> Stream.of("gain " + hz + " Hz", "fidelity " + hz + " Hz")));
        candidates.forEach(candidate ->
                table.row(candidate.row(MAINS_HZ.stream().flatMapToDouble(hz -> {
                    List<NoisySignal> atMains = requireNonNull(trials.get(hz));
                    return DoubleStream.of(
                            NoisySignal.meanGain(atMains, candidate),
                            NoisySignal.meanFidelity(atMains, candidate.withMains(hz)));
                }))));
        return table;
    }

    public ScoreTable arrhythmias(Path mitdb, int mainsHz) {
        return Arrhythmias.table(
                mainsHz + " Hz hum", mitdb, (index, length, rateHz) -> hum(mainsHz, index, length, rateHz), candidates);
    }

    public String plots() {
        List<Candidate> told =
                candidates.stream().map(candidate -> candidate.withMains(50)).toList();
        return PlotPage.of("Mains hum", trials(beats.subList(0, 1), 50).get(0), 2, told, 40, 60);
    }

    private static List<NoisySignal> trials(List<ModelBeat> chosen, int mainsHz) {
        return NoisySignal.onVaryingTrains(chosen, i -> hum(mainsHz, i, Ludb.samples(60), Ludb.RATE_HZ));
    }

    /** The frequency swings by 0.2 Hz over 60 s and the amplitude by 20 % over 10 s; the third harmonic is a fifth. */
    private static double[] hum(int mainsHz, long seed, int length, double rateHz) {
        double[] phases = new SplittableRandom(seed).doubles(3, 0, 2 * Math.PI).toArray();
        return IntStream.range(0, length)
                .mapToDouble(i -> {
                    double t = i / rateHz;
                    double phase = 2 * Math.PI * mainsHz * t
                            + 0.2 * 60 * StrictMath.sin(2 * Math.PI * t / 60 + phases[0])
                            + phases[1];
                    double amplitude = 1 + 0.2 * StrictMath.sin(2 * Math.PI * t / 10 + phases[2]);
                    return amplitude * (StrictMath.sin(phase) + 0.2 * StrictMath.sin(3 * phase));
                })
                .toArray();
    }
}
