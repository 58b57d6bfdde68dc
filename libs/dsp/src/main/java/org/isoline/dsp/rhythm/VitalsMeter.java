package org.isoline.dsp.rhythm;

import java.util.OptionalDouble;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Follows the beats and the signal between them, and gives the figures that both support. It knows no alert limits. */
final class VitalsMeter implements Stateful {
    private static final int LAST_EIGHT_FRAMES = 0xFF;
    private static final double LEAD_OFF_SECONDS = 2;
    private static final double UNREADABLE_QUALITY = 0.25;
    private static final double READABLE_QUALITY = 0.4;
    private static final double READABLE_AFTER_SECONDS = 3;

    /** A pause makes the figures unknown from this length on. */
    private static final double SHORTEST_PAUSE_SECONDS = 2;

    /** The interval at 15 bpm. Without a beat for so long, no rate holds. */
    private static final double LONGEST_INTERVAL_SECONDS = 4;

    /** A little later, the beats before the pause are forgotten. */
    private static final double FORGET_SECONDS = 4.25;

    private final Layout layout;
    private final BeatStatistics statistics;
    private final Hysteresis unreadable;
    private long lastBeat;
    private long lastLive;
    private long lastLeadOff;
    private int loudFrames;

    VitalsMeter(Layout layout, long firstSample) {
        this.layout = layout;
        statistics = new BeatStatistics(layout);
        unreadable = new Hysteresis(0, READABLE_AFTER_SECONDS, layout);
        lastBeat = firstSample;
        lastLive = firstSample;
        lastLeadOff = firstSample;
    }

    void add(Beat beat) {
        lastBeat = beat.rSample();
        statistics.add(beat);
    }

    /** Takes the frame that ends at this sample, after its beats. */
    void add(SignalActivity activity, long now) {
        loudFrames = (loudFrames << 1 | (activity == SignalActivity.LOUD ? 1 : 0)) & LAST_EIGHT_FRAMES;
        lastLive = activity == SignalActivity.DEAD ? lastLive : now;
        boolean leadOff = seconds(now - Math.max(lastLive, lastBeat)) >= LEAD_OFF_SECONDS;
        lastLeadOff = leadOff ? now : lastLeadOff;
        boolean noBeats = liveSecondsWithoutBeat(now) >= LONGEST_INTERVAL_SECONDS;
        if (leadOff || noBeats) {
            statistics.forgetQuality();
        }
        boolean obscured = leadOff || (noBeats && isLoud());
        unreadable.update(
                obscured || statistics.quality() < UNREADABLE_QUALITY,
                !obscured && !(statistics.quality() < READABLE_QUALITY),
                now);
        if (unreadable.isSet() || secondsSinceBeat(now) >= FORGET_SECONDS) {
            statistics.forgetIntervals();
        }
        statistics.expire(now);
    }

    Vitals vitals(long now) {
        double waited = secondsSinceBeat(now);
        boolean current =
                waited < LONGEST_INTERVAL_SECONDS && !(waited >= SHORTEST_PAUSE_SECONDS && isBeatOverdue(now));
        return new Vitals(
                now,
                known(statistics.heartRateBpm(), current),
                known(statistics.qtMs(), current),
                known(statistics.qtcMs(), current),
                known(statistics.quality(), true));
    }

    boolean isUnreadable() {
        return unreadable.isSet();
    }

    /** Whether the latest frame is live, and most of the last two seconds were too quiet to hide a beat. */
    boolean isQuiet(long now) {
        return lastLive == now && !isLoud();
    }

    boolean isBeatOverdue(long now) {
        return statistics.isPause(secondsSinceBeat(now));
    }

    double secondsSinceBeat(long now) {
        return seconds(now - lastBeat);
    }

    /** The same, but counted from when the leads came back, if they were off meanwhile. */
    double liveSecondsWithoutBeat(long now) {
        return seconds(now - Math.max(lastBeat, lastLeadOff));
    }

    private boolean isLoud() {
        return 2 * Integer.bitCount(loudFrames) >= Integer.bitCount(LAST_EIGHT_FRAMES);
    }

    private double seconds(long samples) {
        return samples / layout.rateHz();
    }

    private static OptionalDouble known(double value, boolean current) {
        return current && Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(statistics, unreadable);
        persistHistory(state);
    }

    /** Reads the layout of 0.1.0, in which other parts of the stage lay between this one's. */
    void loadFirstLayout(State state, Stateful beforeUnreadable, Stateful afterUnreadable) {
        statistics.loadFirstLayout(state);
        state.parts(beforeUnreadable, unreadable, afterUnreadable);
        persistHistory(state);
    }

    private void persistHistory(State state) {
        lastBeat = state.number(lastBeat);
        lastLive = state.number(lastLive);
        lastLeadOff = state.number(lastLeadOff);
        loudFrames = state.number(loudFrames);
    }
}
