package org.isoline.dsp.qrs;

import java.util.Optional;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** Local maxima of the power in a narrow band, thinned out by their distances and sizes. */
final class PeakRules implements OneLeadDetector.Rule {
    static final Method<QrsDetector> METHOD = new Method<>(
            "peak-rules",
            "Peaks of a narrow band's power above a running threshold, thinned out by three rules of distance.",
            MovingPower.parameters(
                    14,
                    20,
                    0.1,
                    Parameter.number("threshold", 0.667, 0.01, 1, "as a share of the median of one-second maxima"),
                    Parameter.number("firstMs", 100, 10, 300, "of two peaks that lie closer, the first is kept"),
                    Parameter.number("largerMs", 200, 10, 400, "of two peaks that lie closer, the larger is kept"),
                    Parameter.number("rivalMs", 400, 10, 600, "of two peaks that lie closer, a weak one is dropped"),
                    Parameter.number("weak", 0.6, 0, 1, "a peak is weak below this share of the other"),
                    OneLeadDetector.LEAD),
            (spec, layout) -> {
                MovingPower power = new MovingPower(MovingPower.bandPass(spec, layout), 0);
                return new OneLeadDetector(spec, layout, power, power.delay(), new PeakRules(spec, layout));
            });

    private final SecondMaxima maxima;
    private final double share;
    private final int keepFirst;
    private final int keepLarger;
    private final int rivalry;
    private final double weak;
    private long peakAt = -1;
    private double peak;

    private PeakRules(MethodSpec spec, Layout layout) {
        maxima = new SecondMaxima(layout);
        share = spec.number("threshold");
        keepFirst = layout.samples(spec.number("firstMs") / 1000);
        keepLarger = Math.max(keepFirst, layout.samples(spec.number("largerMs") / 1000));
        rivalry = Math.max(keepLarger, layout.samples(spec.number("rivalMs") / 1000));
        weak = spec.number("weak");
    }

    @Override
    public void learn(double[] start) {
        maxima.learn(start);
    }

    @Override
    public Optional<OneLeadDetector.Found> step(long at, SampleBuffer transformed, SampleBuffer signal) {
        maxima.add(at, transformed.get(at));
        long top = at - 1;
        Optional<OneLeadDetector.Found> done =
                peakAt >= 0 && top - peakAt >= rivalry ? close(at, transformed, signal) : Optional.empty();
        double value = top < 1 ? 0 : transformed.get(top);
        if (value <= threshold() || value <= transformed.get(top - 1) || value < transformed.get(at)) {
            return done;
        }
        if (peakAt >= 0) {
            long distance = top - peakAt;
            if (distance < keepFirst || value < (distance < keepLarger ? peak : weak * peak)) {
                return done;
            }
            if (distance >= keepLarger && peak >= weak * value) {
                done = close(at, transformed, signal);
            }
        }
        peakAt = top;
        peak = value;
        return done;
    }

    @Override
    public Optional<OneLeadDetector.Found> close(long at, SampleBuffer transformed, SampleBuffer signal) {
        long r = peakAt;
        peakAt = -1;
        return r < 0 ? Optional.empty() : Optional.of(new OneLeadDetector.Found(r, threshold() / peak));
    }

    @Override
    public long openFrom(long at) {
        return peakAt < 0 ? at - 1 : peakAt;
    }

    private double threshold() {
        return Math.max(MovingPower.FLOOR, share * maxima.median());
    }

    @Override
    public void persist(State state) {
        maxima.persist(state);
        peakAt = state.number(peakAt);
        peak = state.number(peak);
    }
}
