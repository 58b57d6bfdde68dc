package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Says where the atria do not keep time with the QRS complexes, so that a mean cannot stand for their waves. */
final class AtrialActivity implements Stateful {
    private static final int RECENT_INTERVALS = 16;
    private static final int FEWEST_INTERVALS = 4;
    private static final double EARLY_SHARE = 0.8;
    /** The median step from one interval to the next, as a share of the median interval. */
    private static final double IRREGULAR_STEP = 0.1;

    private static final double P_FROM_SECONDS = 0.28;
    private static final double P_HALF_WIDTH_SECONDS = 0.05;
    private static final double LOWEST_P_UV = 30;

    private final Layout layout;
    private final List<Long> intervals = new ArrayList<>();

    AtrialActivity(Layout layout) {
        this.layout = layout;
    }

    /** Takes two neighbours. Only those of one shape count, which leaves out ventricular beats and most false ones. */
    void add(ClassifiedBeat previous, ClassifiedBeat beat) {
        if (previous.shapeId() == beat.shapeId()) {
            intervals.add(beat.rSample() - previous.rSample());
        }
        if (intervals.size() > RECENT_INTERVALS) {
            intervals.remove(0);
        }
    }

    /** Whether a beat after this interval may have a P wave of its own. */
    boolean isEarly(BeatClass beatClass, long interval) {
        return beatClass == BeatClass.S
                || (intervals.size() >= FEWEST_INTERVALS && interval < EARLY_SHARE * medianInterval());
    }

    /** Whether the rhythm is as irregular as in fibrillation, or the shape's mean has no P wave, as in a complete block. */
    boolean isDissociated(BeatCluster shape) {
        return isIrregular() || pHeightUv(shape) < LOWEST_P_UV;
    }

    private boolean isIrregular() {
        double[] steps = new double[Math.max(0, intervals.size() - 1)];
        for (int i = 0; i < steps.length; i++) {
            steps[i] = (double) Math.abs(intervals.get(i + 1) - intervals.get(i));
        }
        return intervals.size() >= FEWEST_INTERVALS
                && Vectors.median(steps, 0, steps.length) > IRREGULAR_STEP * medianInterval();
    }

    private double medianInterval() {
        return Vectors.median(intervals.stream().mapToDouble(Long::doubleValue).toArray(), 0, intervals.size());
    }

    /** The tallest hump of a P wave's width before the QRS complex, in any lead. */
    private double pHeightUv(BeatCluster shape) {
        int r = TemplateGeometry.of(layout).rIndex();
        int half = layout.samples(P_HALF_WIDTH_SECONDS);
        int last = r - QrsSpan.of(layout).before() - half / 2;
        double tallest = 0;
        for (int lead = 0; lead < layout.leadCount(); lead++) {
            for (int i = r - layout.samples(P_FROM_SECONDS); i < last; i++) {
                double rise = shape.mean().mean(lead, i) - shape.mean().mean(lead, i - half);
                double fall = shape.mean().mean(lead, i) - shape.mean().mean(lead, i + half);
                if (rise * fall > 0) {
                    tallest = Math.max(tallest, Math.min(Math.abs(rise), Math.abs(fall)));
                }
            }
        }
        return tallest;
    }

    @Override
    public void persist(State state) {
        state.eachNumber(intervals);
    }
}
