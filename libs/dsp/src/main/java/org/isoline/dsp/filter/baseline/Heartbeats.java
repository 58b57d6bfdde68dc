package org.isoline.dsp.filter.baseline;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.filter.Windowed;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.qrs.QrsDetector;
import org.isoline.dsp.qrs.QrsMethods;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** The R waves in a sliding window, from the catalogue's default detector. */
final class Heartbeats implements Stateful {
    private static final double HOP_SECONDS = 0.5;
    // The detector takes up to 2.5 s to decide, so each beat within a hop of the window's centre is known.
    private static final double REACH_SECONDS = 3;

    private final QrsDetector detector;
    private final List<Long> beats = new ArrayList<>();
    private long seen;
    private boolean finished;

    Heartbeats(Layout layout) {
        detector = QrsMethods.STEP.build(Step.DEFAULT, layout).orElseThrow();
    }

    /** The windows of a filter that needs beats. */
    static Windowed.Span span(Layout layout) {
        return Windowed.Span.ofSeconds(layout, HOP_SECONDS, REACH_SECONDS);
    }

    /** Shows the detector what is new in the window, and returns the window's beats in order. */
    long[] in(SampleBuffer[] window, boolean ended) {
        QrsDetector.Sink sink = (rSample, decidedAtSample, quality) -> beats.add(rSample);
        try (Scratch scratch = Scratch.open()) {
            double[][] leads = scratch.arrays(window.length);
            while (seen < window[0].end()) {
                int n = (int) Math.min(Block.MAX_LENGTH, window[0].end() - seen);
                for (int lead = 0; lead < leads.length; lead++) {
                    window[lead].read(seen, leads[lead], n);
                }
                detector.process(leads, n, sink);
                seen += n;
            }
        }
        if (ended && !finished) {
            finished = true;
            detector.finish(sink);
        }
        beats.removeIf(r -> r < window[0].start());
        return beats.stream().mapToLong(Long::longValue).toArray();
    }

    @Override
    public void persist(State state) {
        detector.persist(state);
        state.eachNumber(beats);
        seen = state.number(seen);
        finished = state.flag(finished);
    }
}
