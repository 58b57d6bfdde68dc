package org.isoline.evaluation.filter;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.isoline.evaluation.Table;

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
        wander = new RealNoise(nstdb, "bw");
    }

    /** The study's protocol. */
    public Table trends(int snrDb) {
        Table table = Candidate.table(
                "Trends at " + snrDb + " dB: gain in dB",
                Stream.of(Trend.values()).map(Trend::label));
        candidates.forEach(candidate -> table.row(candidate.row(Stream.of(Trend.values())
                .mapToDouble(trend -> Trial.mean(beats, beat -> trend.gain(beat, snrDb, candidate))))));
        return table;
    }

    public Table realWander() {
        List<Trial> trials = trials(beats);
        Table table = Candidate.table("Real wander at 0 dB", Stream.of("gain dB", "fidelity dB"));
        candidates.forEach(candidate -> table.row(candidate.row(
                DoubleStream.of(Trial.meanGain(trials, candidate), Trial.meanFidelity(trials, candidate)))));
        return table;
    }

    public Table arrhythmias(Path mitdb) {
        return Arrhythmias.table("real wander", mitdb, wander::excerpt, candidates);
    }

    public String plots() {
        return PlotPage.of("Baseline wander", trials(beats.subList(0, 1)).get(0), 12, candidates, 0, 3);
    }

    private List<Trial> trials(List<ModelBeat> chosen) {
        return Trial.onVaryingTrains(chosen, i -> wander.excerpt(i, Ludb.samples(60), Ludb.RATE_HZ));
    }
}
