package org.isoline.dsp.qrs;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.isoline.dsp.block.RrHistory;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;
import org.jspecify.annotations.Nullable;

/**
 * In a fast rhythm of very narrow complexes, as an infant's, the P and T waves are as sharp as an adult's QRS complex.
 * While such a rhythm lasts, a second detector reads the signal slowed down, where it looks like an adult's. That
 * one decides sooner, so the first only adds the beats that come while the second is silent, such as a run of wide ones.
 */
final class DualTimeScaleDetector implements QrsDetector {
    static final Method<QrsDetector> METHOD = new Method<>(
            "robust",
            "A network judges each candidate in all leads, weighted by their quality. The rhythm decides doubtful ones.",
            List.of(),
            (spec, layout) -> new DualTimeScaleDetector(layout));

    private static final double SLOWER = 2.5;
    private static final int INTERVALS = 4;
    // Faster still, RapidRhythm finds the beats.
    private static final double SHORTEST_RR_SECONDS = 0.165;
    private static final double STARTING_RR_SECONDS = 0.38;
    private static final double STOPPING_RR_SECONDS = 0.5;
    // Or the spikes of noise in a fast adult rhythm would keep the second detector going.
    private static final double LONGEST_WITHOUT_NARROW_SECONDS = 10;
    private static final double LONGEST_SILENCE_SECONDS = 3;
    // The two may put their marks on different waves of one beat.
    private static final double SAME_BEAT_SECONDS = 0.14;

    private final Layout layout;
    private final RobustDetector usual;
    private final List<Found> found = new ArrayList<>();
    private final Sink fromUsual;
    private final Sink fromSlowed;
    private final RrHistory recent = new RrHistory(INTERVALS);

    private @Nullable RobustDetector slowed;
    private long slowedFrom;
    private long lastSlowedR;
    private long lastNarrowR;
    private boolean lastWasSlowed;

    private record Found(long rSample, long decidedAt, double quality, boolean slowed, boolean narrow) {}

    private DualTimeScaleDetector(Layout layout) {
        this.layout = layout;
        usual = new RobustDetector(layout);
        fromUsual = (r, at, quality) -> found.add(new Found(r, at, quality, false, usual.seesNarrowBeats()));
        fromSlowed = (r, at, quality) -> found.add(new Found(slowedFrom + r, slowedFrom + at, quality, true, false));
        recent.addBeat(Double.NEGATIVE_INFINITY);
    }

    @Override
    public void consult(Opinion frames) {
        usual.consult(frames);
    }

    @Override
    public void pacingPulse(long sample) {
        usual.pacingPulse(sample);
    }

    @Override
    public void process(double[][] leads, int n, Sink sink) {
        // This leaves the leads without their gaps, and that suits the second detector too.
        usual.process(leads, n, fromUsual);
        feedSlowed(leads, 0, n);
        while (!found.isEmpty()) {
            Found beat = takeFirstDecided();
            lastNarrowR = beat.narrow ? beat.rSample : lastNarrowR;
            if (report(beat, sink) && slowed == null && startsSlowed(beat)) {
                slowed = slowedDown();
                slowedFrom = beat.decidedAt + 1;
                lastSlowedR = slowedFrom;
                feedSlowed(leads, n - (int) (usual.samples() - slowedFrom), n);
            }
        }
    }

    @Override
    public void finish(Sink sink) {
        if (slowed != null) {
            slowed.finish(fromSlowed);
        }
        usual.finish(fromUsual);
        found.sort(Comparator.comparingLong(Found::rSample));
        while (!found.isEmpty()) {
            report(found.remove(0), sink);
        }
    }

    @Override
    public boolean yieldsToFrames() {
        return true;
    }

    @Override
    public long settledSample() {
        return Math.min(usual.settledSample(), slowed == null ? Long.MAX_VALUE : slowedFrom + slowed.settledSample());
    }

    private RobustDetector slowedDown() {
        return new RobustDetector(
                new Layout(Math.max(Layout.MIN_RATE_HZ, layout.rateHz() / SLOWER), layout.leadCount(), layout.mains()));
    }

    private void feedSlowed(double[][] leads, int from, int to) {
        if (slowed == null || from == to) {
            return;
        }
        try (Scratch scratch = Scratch.open()) {
            double[][] copies = scratch.arrays(leads.length);
            for (int lead = 0; lead < leads.length; lead++) {
                System.arraycopy(leads[lead], from, copies[lead], 0, to - from);
            }
            slowed.process(copies, to - from, fromSlowed);
        }
    }

    /** In the order of the decisions, so that the result does not depend on the chunking. */
    private Found takeFirstDecided() {
        int first = 0;
        for (int i = 1; i < found.size(); i++) {
            first = found.get(i).decidedAt < found.get(first).decidedAt ? i : first;
        }
        return found.remove(first);
    }

    /** Returns false for a beat that the other detector has overtaken. */
    private boolean report(Found beat, Sink sink) {
        int nearest = beat.slowed == lastWasSlowed ? 1 : layout.samples(SAME_BEAT_SECONDS);
        if (beat.rSample - recent.position(0) < nearest) {
            return false;
        }
        sink.beat(beat.rSample, beat.decidedAt, beat.quality);
        recent.addBeat((double) beat.rSample);
        lastWasSlowed = beat.slowed;
        lastSlowedR = beat.slowed ? beat.rSample : lastSlowedR;
        if (slowed != null
                && (meanRrSeconds() > STOPPING_RR_SECONDS
                        || beat.rSample - lastNarrowR > layout.samples(LONGEST_WITHOUT_NARROW_SECONDS)
                        || beat.rSample - lastSlowedR > layout.samples(LONGEST_SILENCE_SECONDS))) {
            slowed = null;
            found.removeIf(Found::slowed);
        }
        return true;
    }

    private boolean startsSlowed(Found beat) {
        return beat.narrow
                && layout.rateHz() >= 2 * Layout.MIN_RATE_HZ
                && meanRrSeconds() >= SHORTEST_RR_SECONDS
                && meanRrSeconds() <= STARTING_RR_SECONDS;
    }

    private double meanRrSeconds() {
        return recent.count() < INTERVALS ? Double.POSITIVE_INFINITY : recent.mean(INTERVALS) / layout.rateHz();
    }

    @Override
    public void persist(State state) {
        usual.persist(state);
        if (state.flag(slowed != null)) {
            RobustDetector second = slowed == null ? slowedDown() : slowed;
            second.persist(state);
            slowed = second;
        }
        recent.persist(state);
        slowedFrom = state.number(slowedFrom);
        lastSlowedR = state.number(lastSlowedR);
        lastNarrowR = state.number(lastNarrowR);
        lastWasSlowed = state.flag(lastWasSlowed);
    }
}
