package org.isoline.dsp.pipeline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.isoline.dsp.RWave;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.qrs.QrsDetector;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * The R detector of the present pipeline. After a change, the new one learns beside the old for some seconds. It then takes
 * over from where the old one had settled, so that no beat is lost or doubled.
 */
final class ChangeableDetector implements QrsDetector {
    private static final double LEARNING_SECONDS = 5;
    /** Two detectors may mark different waves of one complex. */
    private static final double SAME_BEAT_SECONDS = 0.15;

    private final CurrentPipeline pipeline;
    private final Layout layout;
    /** The detector that decides, and perhaps one that is to take over. */
    private final List<Running> detectors = new ArrayList<>();
    /** What that one has found. */
    private final List<RWave> learnt = new ArrayList<>();

    private Opinion frames = Opinion.NONE;
    private long samples;
    private long lastR = Long.MIN_VALUE / 2;
    /** No beat before this sample may be reported any more, nor one before the second. */
    private long settled;

    private long takenUntil;

    /** A detector counts from its own first sample. */
    private record Running(String method, long firstSample, QrsDetector detector) {}

    ChangeableDetector(CurrentPipeline pipeline, Layout layout) {
        this.pipeline = pipeline;
        this.layout = layout;
        detectors.add(start(pipeline.setting(Catalogue.QRS), 0));
    }

    private Running start(String method, long firstSample) {
        QrsDetector detector = Catalogue.QRS.build(method, layout).orElseThrow();
        // One that is still learning looks further back than the frames are kept.
        detector.consult((sample, seenSample) -> detectors.get(0).detector.equals(detector)
                ? frames.logOdds(firstSample + sample, firstSample + seenSample)
                : Double.NaN);
        return new Running(method, firstSample, detector);
    }

    @Override
    public void consult(Opinion given) {
        frames = given;
    }

    private void follow() {
        String wanted = pipeline.setting(Catalogue.QRS);
        if (!detectors.get(detectors.size() - 1).method.equals(wanted)) {
            detectors.subList(1, detectors.size()).clear();
            learnt.clear();
            detectors.add(start(wanted, samples));
        }
    }

    @Override
    public void pacingPulse(long sample) {
        follow();
        detectors.forEach(running -> running.detector.pacingPulse(sample - running.firstSample));
    }

    @Override
    public void process(double[][] leads, int n, Sink sink) {
        follow();
        int both = detectors.size() == 1 ? 0 : (int) Math.min(n, takeOverAt() - samples);
        if (both > 0) {
            Running next = detectors.get(1);
            next.detector.process(
                    Arrays.stream(leads).map(double[]::clone).toArray(double[][]::new),
                    both,
                    (r, at, quality) ->
                            learnt.add(new RWave(next.firstSample + r, OptionalDouble.empty(), quality, at)));
            decide(leads, both, sink);
            Arrays.stream(leads).forEach(lead -> System.arraycopy(lead, both, lead, 0, n - both));
            if (samples == takeOverAt()) {
                takeOver(sink);
            }
        }
        if (n > both) {
            decide(leads, n - both, sink);
        }
    }

    private long takeOverAt() {
        return detectors.get(1).firstSample + layout.samples(LEARNING_SECONDS);
    }

    private void decide(double[][] leads, int n, Sink sink) {
        detectors.get(0).detector.process(leads, n, fromRunning(sink));
        samples += n;
    }

    private Sink fromRunning(Sink sink) {
        long first = detectors.get(0).firstSample;
        return (r, at, quality) -> report(first + r, first + at, quality, sink);
    }

    private void takeOver(Sink sink) {
        settled = settledSample();
        takenUntil = Math.max(lastR + layout.samples(SAME_BEAT_SECONDS), settled - layout.samples(SAME_BEAT_SECONDS));
        detectors.remove(0);
        learnt.forEach(beat -> report(beat.rSample(), samples - 1, beat.quality(), sink));
        learnt.clear();
    }

    private void report(long r, long decidedAt, double quality, Sink sink) {
        if (r >= takenUntil && Math.max(r, settled) > lastR) {
            lastR = Math.max(r, settled);
            sink.beat(lastR, decidedAt, quality);
        }
    }

    @Override
    public boolean yieldsToFrames() {
        return detectors.get(0).detector.yieldsToFrames();
    }

    @Override
    public void finish(Sink sink) {
        detectors.get(0).detector.finish(fromRunning(sink));
    }

    @Override
    public long settledSample() {
        return Math.max(
                settled,
                detectors.get(0).firstSample + detectors.get(0).detector.settledSample());
    }

    @Override
    public void persist(State state) {
        state.each(detectors, (s, known) -> {
            String method = s.text(known == null ? "" : known.method);
            long firstSample = s.number(known == null ? 0 : known.firstSample);
            Running running = known == null ? start(method, firstSample) : known;
            running.detector.persist(s);
            return running;
        });
        state.each(learnt, Codecs::rWave);
        samples = state.number(samples);
        lastR = state.number(lastR);
        settled = state.number(settled);
        takenUntil = state.number(takenUntil);
    }
}
