package org.isoline.dsp.detection.qrs;

import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * Whether there is a heart in the signal at all. Noise alone gives a plausible candidate now and then, and a heart gives
 * them in a row. Until that has happened of late, a candidate that does not stand out needs far more evidence.
 */
final class Trust implements Stateful {
    private static final double DISTRUST = 8;
    private static final double CREDIT_NEEDED = 11;
    private static final double EVEN = 0.12;

    private final EvenRun run;
    private final Pace pace;
    private final double creditLife;
    private final int trustLife;
    private long lastTrusted = Long.MIN_VALUE / 2;
    private double credit;

    Trust(Layout layout) {
        creditLife = 4 * layout.rateHz();
        pace = new Pace(layout, EVEN);
        trustLife = layout.samples(12);
        run = new EvenRun(layout);
    }

    /** Trust comes from much evidence within a few seconds, from less at even intervals, or from an {@link EvenRun}. */
    void add(long sample, double evidence, double quality) {
        if (run.add(sample, quality)) {
            lastTrusted = sample;
        }
        if (evidence <= 0) {
            return;
        }
        boolean even = pace.add(sample);
        credit = credit * Math.max(0, 1 - pace.lastInterval() / creditLife) + evidence;
        if (credit >= (even ? CREDIT_NEEDED / 3 : CREDIT_NEEDED)) {
            lastTrusted = sample;
        }
    }

    /** What is taken off the evidence of a candidate at this sample. */
    double distrust(long sample, boolean conspicuous) {
        return conspicuous || sample - lastTrusted <= trustLife ? 0 : DISTRUST;
    }

    @Override
    public void persist(State state) {
        lastTrusted = state.number(lastTrusted);
        pace.persist(state);
        credit = state.number(credit);
    }

    /** Apart from the rest, since the detector's first layout lacks it. */
    void persistRun(State state) {
        run.persist(state);
    }
}
