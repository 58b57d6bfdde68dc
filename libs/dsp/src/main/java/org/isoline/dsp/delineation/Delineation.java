package org.isoline.dsp.delineation;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleBinaryOperator;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.PWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.block.RecentMedian;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Measures a beat: its QRS borders, its P wave, its T wave by the chosen method, and the intervals that follow from them. */
public final class Delineation implements Stateful {
    private static final double LONGEST_BRIDGED_GAP_SECONDS = 0.02;
    private static final double LEAST_QUALITY = 0.4;
    /** The first beats have no others to show that the signal is clean. */
    private static final double LEAST_FIRST_QUALITY = 0.75;
    /** Where the next beat is unknown, an end later in the cycle than this may be that beat's own. */
    private static final double MAX_QT_RR_RATIO = 0.85;

    private final Optional<TEndLocator> locator;

    private final Layout layout;
    private final RecentMedian recentQuality = new RecentMedian(5, 3);
    private long lastTEnd = Long.MIN_VALUE / 2;

    public Delineation(Optional<TEndLocator> locator, Layout layout) {
        this.locator = locator;

        this.layout = layout;
    }

    /** Measures the beat in a window that starts at {@code firstSample}. */
    public TEnd measure(BeatWindow window, long firstSample) {
        return measure(window, firstSample, 1);
    }

    /** The same for a beat of this quality: where the QRS barely stands out of the noise, the T wave cannot. */
    public TEnd measure(BeatWindow window, long firstSample, double quality) {
        // Amid noise, a lone beat that looks clear is more often an artefact than a pause of the noise.
        double recent = recentQuality.add(quality);
        boolean noisy =
                Double.isNaN(recent) ? quality < LEAST_FIRST_QUALITY : Math.min(quality, recent) < LEAST_QUALITY;
        BeatWindow beat = GapInterpolation.bridged(window, layout.samples(LONGEST_BRIDGED_GAP_SECONDS));
        Optional<QrsBorders> borders = QrsBorders.find(beat);
        if (borders.isEmpty()) {
            return TEnd.missing(
                    firstSample + beat.r(), locator.isPresent() ? TEnd.Reason.NO_SIGNAL : TEnd.Reason.DISABLED);
        }
        QrsBorders qrs = borders.get();
        TEndLocator.Result result = locator.map(
                        method -> noisy ? new TEndLocator.None(TEnd.Reason.NOISE) : method.locate(beat, qrs))
                .orElseGet(() -> new TEndLocator.None(TEnd.Reason.DISABLED));
        TEnd.Outcome outcome;
        if (result instanceof TEndLocator.Marks marks && runsIntoNextBeat(beat, qrs, marks.end())) {
            outcome = new TEnd.Missing(TEnd.Reason.NEXT_BEAT_TOO_EARLY);
        } else if (result instanceof TEndLocator.Marks marks) {
            double qtMs = layout.milliseconds(marks.end() - qrs.onset());
            outcome = new TEnd.Found(
                    firstSample + marks.peak(),
                    firstSample + marks.end(),
                    marks.polarity(),
                    qtMs,
                    corrected(qtMs, beat.rrMs(), QtCorrection::fridericia),
                    corrected(qtMs, beat.rrMs(), QtCorrection::bazett));
        } else {
            outcome = new TEnd.Missing(((TEndLocator.None) result).reason());
        }
        Optional<PWave> pWave =
                noisy ? Optional.empty() : PWaveLocator.locate(beat, qrs, firstSample, lastTEnd, layout);
        lastTEnd = outcome instanceof TEnd.Found found ? found.tEndSample() : lastTEnd;
        return new TEnd(
                firstSample + beat.r(),
                OptionalLong.of(firstSample + qrs.onset()),
                OptionalLong.of(firstSample + qrs.end()),
                outcome,
                pWave,
                BeatClass.Q);
    }

    /** No method may put a T end at or after the next QRS onset. */
    private boolean runsIntoNextBeat(BeatWindow beat, QrsBorders qrs, int tEnd) {
        double qtMs = layout.milliseconds(tEnd - qrs.onset());
        if (beat.nextR().isEmpty()) {
            // The next beat may have been missed, or lie beyond the recording's end.
            return qtMs >= MAX_QT_RR_RATIO * beat.rrMs().orElse(Double.POSITIVE_INFINITY);
        }
        int nextR = beat.nextR().getAsInt();
        return qtMs >= layout.milliseconds(nextR - beat.r())
                || (nextR - tEnd < layout.samples(QrsBorders.EARLIEST_ONSET_SECONDS)
                        && tEnd >= QrsBorders.border(beat.odds(), nextR, -1));
    }

    private static OptionalDouble corrected(double qtMs, OptionalDouble rrMs, DoubleBinaryOperator formula) {
        return rrMs.isPresent() ? OptionalDouble.of(formula.applyAsDouble(qtMs, rrMs.getAsDouble())) : rrMs;
    }

    @Override
    public void persist(State state) {
        locator.ifPresent(method -> method.persist(state));

        recentQuality.persist(state);
        lastTEnd = state.number(lastTEnd);
    }
}
