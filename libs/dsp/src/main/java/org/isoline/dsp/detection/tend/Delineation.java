package org.isoline.dsp.detection.tend;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleUnaryOperator;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Measures a beat: its QRS borders, its T wave by the chosen method, and the intervals that follow from them. */
public final class Delineation implements Stateful {
    private final Optional<TEndLocator> locator;
    private final Layout layout;

    public Delineation(Optional<TEndLocator> locator, Layout layout) {
        this.locator = locator;
        this.layout = layout;
    }

    /** Measures the beat in a window that starts at {@code firstSample}. */
    public TEnd measure(BeatWindow beat, long firstSample) {
        QrsBorders qrs = QrsBorders.find(beat, layout);
        TEndLocator.Result result = locator.map(method -> method.locate(beat, qrs))
                .orElseGet(() -> new TEndLocator.None(TEnd.Reason.DISABLED));
        TEnd.Outcome outcome;
        if (result instanceof TEndLocator.Marks marks) {
            double qtMs = layout.milliseconds(marks.end() - qrs.onset());
            outcome = new TEnd.Found(
                    firstSample + marks.peak(),
                    firstSample + marks.end(),
                    marks.polarity(),
                    qtMs,
                    corrected(qtMs, beat.rrMs(), StrictMath::cbrt),
                    corrected(qtMs, beat.rrMs(), Math::sqrt));
        } else {
            outcome = new TEnd.Missing(((TEndLocator.None) result).reason());
        }
        return new TEnd(
                firstSample + beat.r(),
                OptionalLong.of(firstSample + qrs.onset()),
                OptionalLong.of(firstSample + qrs.end()),
                outcome);
    }

    private static OptionalDouble corrected(double qtMs, OptionalDouble rrMs, DoubleUnaryOperator root) {
        return rrMs.isPresent() ? OptionalDouble.of(qtMs / root.applyAsDouble(rrMs.getAsDouble() / 1000)) : rrMs;
    }

    @Override
    public void persist(State state) {
        locator.ifPresent(method -> method.persist(state));
    }
}
