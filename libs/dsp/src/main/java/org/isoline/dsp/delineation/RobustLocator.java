package org.isoline.dsp.delineation;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.block.RecentMedian;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.leads.LeadChoice;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** Ends a T wave where its probability in the frames falls. Where that fall is blurred, the recent beats have a say. */
final class RobustLocator implements TEndLocator {
    static final Method<TEndLocator> METHOD = new Method<>(
            "robust",
            "A convolutional network finds the end over all leads, with the recent beats as a prior.",
            List.of(),
            (spec, layout) -> new RobustLocator(layout));

    private static final double FLAT_UV = 15;
    // White noise alone is rougher than this for its size. An amplifier's own noise drowns no wave.
    private static final double MAX_NOISE_RATIO = 0.13;
    private static final double AMPLIFIER_NOISE_UV = 30;
    // The lengths below are in frames of 10 ms.
    private static final int AFTER_QRS = 3;
    private static final int SHORTEST = 3;
    private static final int LONGEST = 80;
    private static final int BEFORE_NEXT_R = 4;
    private static final int BORDER_REACH = 6;
    /** How far a T end may lie under the next P wave, and still be put at that wave's onset. */
    private static final double MOST_HIDDEN = 8;
    /** The variance of a clear end, and that of the end from one beat to the next. */
    private static final double CLEAR_VARIANCE = 1.5;

    private static final double BEAT_VARIANCE = 3;
    private static final double SAME_QRS_WIDTH = 3;
    private static final int RECENT_BEATS = 8;
    private static final double CYCLE_GAIN = 0.2;

    private final Layout layout;
    // Of the recent beats. The ends count from the QRS onset, and are corrected for the rate.
    private final RecentMedian ends = new RecentMedian(RECENT_BEATS, 2);
    private final RecentMedian widths = new RecentMedian(RECENT_BEATS, 1);
    private double cycleSeconds;

    private RobustLocator(Layout layout) {
        this.layout = layout;
    }

    @Override
    public Result locate(BeatWindow beat, QrsBorders qrs) {
        followRate(beat);
        WaveOdds odds = beat.odds();
        int available = 0;
        for (double[] lead : beat.leads()) {
            available = Math.max(available, GapInterpolation.firstMissing(lead, beat.r(), beat.length()));
        }
        double nextR = beat.nextR().isPresent() ? odds.frameAt(beat.nextR().getAsInt()) : Double.POSITIVE_INFINITY;
        double reach = Math.min(odds.count(), odds.frameAt(available));
        TEnd.Reason cutShort =
                nextR - 2 * BEFORE_NEXT_R < reach ? TEnd.Reason.NEXT_BEAT_TOO_EARLY : TEnd.Reason.NO_SIGNAL;
        int first = (int) Math.max(2, odds.frameAt(qrs.end()) + AFTER_QRS);
        int limit = (int) Math.min(first + LONGEST, Math.min(reach, nextR - BEFORE_NEXT_R));
        double[] p = WaveOdds.probabilities(odds.stT(), first, limit);
        int length = likeliestLength(p);
        // The network takes samples that are missing for a wave that has ended.
        if (length == p.length
                || (reach < Math.min(nextR, odds.count()) - 1 && first + length > reach - BORDER_REACH)) {
            return new None(cutShort);
        }
        if (length < SHORTEST) {
            return new None(p.length < 3 * SHORTEST ? cutShort : TEnd.Reason.NOISE);
        }
        // The expected end, which does not jump where the network wavers between two.
        int certain = length / 2;
        double end = first + certain - 0.5;
        double chance = 1;
        double doubt = 0;
        for (int i = length / 3; i < p.length; i++) {
            chance = i < length - BORDER_REACH ? p[i] : Math.min(chance, p[i]);
            end += i < certain ? 0 : chance;
            doubt += p[i] * (1 - p[i]);
        }
        // For a normal distribution of the end, that sum is its standard deviation over the root of pi.
        end = Math.min(limit - 1, withRecentBeats(end, Math.PI * doubt * doubt, odds, qrs));
        double nextP = PWaveLocator.before(odds, nextR - BEFORE_NEXT_R)
                .map(PWaveLocator.Borders::onset)
                .orElse(end);
        if (end - nextP > MOST_HIDDEN || Math.min(end, nextP) < first + SHORTEST) {
            return new None(TEnd.Reason.NEXT_BEAT_TOO_EARLY);
        }
        return marks(beat, first, Math.min(end, nextP), limit);
    }

    private static int likeliestLength(double[] p) {
        int length = 0;
        double sum = 0;
        double best = 0;
        for (int i = 0; i < p.length; i++) {
            sum += p[i] - 0.5;
            length = sum > best ? i + 1 : length;
            best = Math.max(best, sum);
        }
        return length;
    }

    /** QT follows the heart rate slowly. */
    private void followRate(BeatWindow beat) {
        if (beat.rrMs().isPresent()) {
            double rr = Math.min(2, beat.rrMs().getAsDouble() / 1000);
            cycleSeconds = cycleSeconds == 0 ? rr : cycleSeconds + CYCLE_GAIN * (rr - cycleSeconds);
        }
    }

    /** A clear end stays where it is, so that a real change in one beat comes through. */
    private double withRecentBeats(double end, double variance, WaveOdds odds, QrsBorders qrs) {
        double width = (qrs.end() - qrs.onset()) / odds.step();
        if (Math.abs(width - widths.add(width)) > SAME_QRS_WIDTH || cycleSeconds == 0) {
            return end;
        }
        double onset = odds.frameAt(qrs.onset());
        double rateFactor = StrictMath.cbrt(cycleSeconds);
        double expected = onset + ends.add((end - onset) / rateFactor) * rateFactor;
        double blur = Math.max(0, variance - CLEAR_VARIANCE);
        return Double.isNaN(expected) ? end : end + (expected - end) * blur / (blur + BEAT_VARIANCE);
    }

    /** The peak and the direction come from the lead that shows the wave best. */
    private Result marks(BeatWindow beat, int first, double end, int limit) {
        WaveOdds odds = beat.odds();
        int endSample = (int) Math.round(odds.indexAt(end));
        int near = (int) Math.round(end);
        int last = Math.min(limit - 1, near + 2 * BORDER_REACH);
        ResamplingGrid grid = new ResamplingGrid(odds.origin(), odds.step(), last + 4);
        try (Scratch scratch = Scratch.open()) {
            List<TWaveView> views = new ArrayList<>();
            for (int i = 0; i < beat.leads().length; i++) {
                double[] lead = beat.leads()[i];
                int until = GapInterpolation.firstMissing(lead, beat.r(), beat.length());
                if (until > endSample) {
                    int from = GapInterpolation.lastMissing(lead, beat.r()) + 1;
                    views.add(TWaveView.of(
                            i, grid.readSmoothed(scratch, lead, layout.rateHz(), from, until - 1), first, last));
                }
            }
            double largest = views.stream().mapToDouble(TWaveView::size).max().orElse(0);
            if (largest < FLAT_UV) {
                return new None(views.isEmpty() ? TEnd.Reason.NO_SIGNAL : TEnd.Reason.FLAT);
            }
            if (views.stream().allMatch(view -> view.noise() >= MAX_NOISE_RATIO * view.size() + AMPLIFIER_NOISE_UV)) {
                return new None(TEnd.Reason.NOISE);
            }
            TWaveView clearest =
                    LeadChoice.best(views, 1, view -> view.quality(first, near)).get(0);
            TShape shape = TShape.of(clearest.x(), first, near);
            long peakSample = Math.round(grid.sampleAt(shape.peak() + clearest.peakOffset(shape.peak())));
            return new Marks((int) Math.min(endSample - 1, peakSample), endSample, shape.polarity());
        }
    }

    @Override
    public void persist(State state) {
        state.parts(ends, widths);
        cycleSeconds = state.number(cycleSeconds);
    }
}
