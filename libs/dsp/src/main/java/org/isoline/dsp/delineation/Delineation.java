package org.isoline.dsp.delineation;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleBinaryOperator;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Measures a beat: its QRS borders, its T wave by the chosen method, and the intervals that follow from them. */
public final class Delineation implements Stateful {
    private static final double LONGEST_BRIDGED_GAP_SECONDS = 0.02;
    private static final double LEAST_QUALITY = 0.4;

    private final Optional<TEndLocator> locator;
    private final Layout layout;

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
        BeatWindow beat = GapInterpolation.bridged(window, layout.samples(LONGEST_BRIDGED_GAP_SECONDS));
        Optional<QrsBorders> borders = QrsBorders.find(beat, layout);
        if (borders.isEmpty()) {
            return TEnd.missing(
                    firstSample + beat.r(), locator.isPresent() ? TEnd.Reason.NO_SIGNAL : TEnd.Reason.DISABLED);
        }
        QrsBorders qrs = borders.get();
        TEndLocator.Result result = locator.map(method ->
                        quality < LEAST_QUALITY ? new TEndLocator.None(TEnd.Reason.NOISE) : method.locate(beat, qrs))
                .orElseGet(() -> new TEndLocator.None(TEnd.Reason.DISABLED));
        TEnd.Outcome outcome;
        if (result instanceof TEndLocator.Marks marks) {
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
        return new TEnd(
                firstSample + beat.r(),
                OptionalLong.of(firstSample + qrs.onset()),
                OptionalLong.of(firstSample + qrs.end()),
                outcome);
    }

    private static OptionalDouble corrected(double qtMs, OptionalDouble rrMs, DoubleBinaryOperator formula) {
        return rrMs.isPresent() ? OptionalDouble.of(formula.applyAsDouble(qtMs, rrMs.getAsDouble())) : rrMs;
    }

    @Override
    public void persist(State state) {
        locator.ifPresent(method -> method.persist(state));
    }
}
