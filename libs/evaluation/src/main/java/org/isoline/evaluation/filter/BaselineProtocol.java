package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.isoline.evaluation.ScoreTable;

/** Measures the filters of baseline wander. */
public final class BaselineProtocol {
    private static final String STEP = "baseline";

    private final List<ModelBeat> beats;
    private final RealNoise wander;
    private final List<Candidate> candidates;

    /** With no method given, all are measured. */
    public BaselineProtocol(Ludb ludb, Path nstdb, List<String> methods) {
        candidates = Candidate.of(STEP, methods);
        beats = ludb.beats();
        wander = new RealNoise(nstdb, "bw", 0);
    }

    /** The study's protocol. */
    public ScoreTable trends(int snrDb) {
        ScoreTable table = Candidate.table(
                "Trends at " + snrDb + " dB: gain in dB",
                Stream.of(BaselineTrend.values()).map(BaselineTrend::label));
        candidates.forEach(candidate -> table.row(candidate.row(Stream.of(BaselineTrend.values())
                .mapToDouble(trend -> NoisySignal.mean(beats, beat -> trend.gain(beat, snrDb, candidate))))));
        return table;
    }

    public ScoreTable realWander() {
        List<NoisySignal> trials = trials(beats);
        ScoreTable table = Candidate.table("Real wander at 0 dB", Stream.of("gain dB", "fidelity dB"));
        candidates.forEach(candidate -> table.row(candidate.row(DoubleStream.of(
                NoisySignal.meanGain(trials, candidate), NoisySignal.meanFidelity(trials, candidate)))));
        return table;
    }

    public ScoreTable arrhythmias(Path mitdb) {
        return Arrhythmias.table("real wander", mitdb, wander::excerpt, candidates);
    }

    public String plots() {
        return PlotPage.of("Baseline wander", trials(beats.subList(0, 1)).get(0), 12, candidates, 0, 3);
    }

    private List<NoisySignal> trials(List<ModelBeat> chosen) {
        return NoisySignal.onVaryingTrains(chosen, i -> wander.excerpt(i, Ludb.samples(60), Ludb.RATE_HZ));
    }
}
