package org.isoline.dsp.qrs;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.Fir;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.wavelet.SplineWavelet;

/**
 * A peak of the signal shows in a spline-wavelet detail as two extrema of opposite sign, with a zero crossing between
 * them. This gathers the large extrema into clusters, and reduces each cluster to one such pair.
 */
final class ModulusPairs implements OneLeadDetector.Rule {
    static final Method<QrsDetector> METHOD = new Method<>(
            "dyadic",
            "The zero crossing between two opposite extrema of the quadratic-spline transform.",
            List.of(
                    Parameter.whole("level", 3, 1, 4, "the detail, counted as at 250 Hz"),
                    Parameter.number("threshold", 0.3, 0.01, 1, "as a share of the median of one-second maxima"),
                    Parameter.number("clusterMs", 120, 20, 300, "extrema that lie closer belong to one beat"),
                    Parameter.number("factor", 1.2, 1, 5, "how much steeper one of two flanks must be to win"),
                    OneLeadDetector.LEAD),
            (spec, layout) -> {
                Fir detail = new Fir(SplineWavelet.detail(spec.whole("level"), layout.rateHz()));
                return new OneLeadDetector(spec, layout, detail, detail.delay(), new ModulusPairs(spec, layout));
            });

    private static final double FLOOR_UV = 20;

    private final SecondMaxima maxima;
    private final double share;
    private final double factor;
    private final int gap;
    private final int longest;
    // Their signs alternate: of like-signed neighbours only the larger is kept.
    private final List<Long> extrema = new ArrayList<>();

    private ModulusPairs(MethodSpec spec, Layout layout) {
        maxima = new SecondMaxima(layout);
        share = spec.number("threshold");
        factor = spec.number("factor");
        gap = layout.samples(spec.number("clusterMs") / 1000);
        longest = layout.samples(0.5);
    }

    @Override
    public void learn(double[] start) {
        maxima.learn(start);
    }

    @Override
    public Optional<OneLeadDetector.Found> step(long at, SampleBuffer detail, SampleBuffer signal) {
        maxima.add(at, detail.get(at));
        long top = at - 1;
        boolean over =
                !extrema.isEmpty() && (top - extrema.get(extrema.size() - 1) > gap || top - extrema.get(0) > longest);
        Optional<OneLeadDetector.Found> done = over ? close(at, detail, signal) : Optional.empty();
        double value = top < 1 ? 0 : detail.get(top);
        if (Math.abs(value) > threshold()
                && value * (value - detail.get(top - 1)) > 0
                && value * (value - detail.get(at)) >= 0) {
            int last = extrema.size() - 1;
            if (last < 0 || value * detail.get(extrema.get(last)) < 0) {
                extrema.add(top);
            } else if (Math.abs(value) > Math.abs(detail.get(extrema.get(last)))) {
                extrema.set(last, top);
            }
        }
        return done;
    }

    @Override
    public Optional<OneLeadDetector.Found> close(long at, SampleBuffer detail, SampleBuffer signal) {
        Optional<OneLeadDetector.Found> beat = Optional.empty();
        if (extrema.size() > 1) {
            int largest = 0;
            for (int i = 1; i < extrema.size(); i++) {
                largest = size(i, detail) > size(largest, detail) ? i : largest;
            }
            int first = largest == 0 || (largest < extrema.size() - 1 && laterWins(largest, detail))
                    ? largest
                    : largest - 1;
            beat = Optional.of(new OneLeadDetector.Found(
                    crossing(extrema.get(first), detail), threshold() / size(largest, detail)));
        }
        extrema.clear();
        return beat;
    }

    /** Of the two flanks around an extremum, the clearly steeper one wins, and otherwise the earlier. */
    private boolean laterWins(int middle, SampleBuffer detail) {
        double earlier = size(middle - 1, detail) / (extrema.get(middle) - extrema.get(middle - 1));
        double later = size(middle + 1, detail) / (extrema.get(middle + 1) - extrema.get(middle));
        return later > factor * earlier;
    }

    private static long crossing(long from, SampleBuffer detail) {
        long at = from;
        while (detail.get(at) * detail.get(from) > 0) {
            at++;
        }
        return Math.abs(detail.get(at - 1)) < Math.abs(detail.get(at)) ? at - 1 : at;
    }

    private double size(int extremum, SampleBuffer detail) {
        return Math.abs(detail.get(extrema.get(extremum)));
    }

    private double threshold() {
        return Math.max(FLOOR_UV, share * maxima.median());
    }

    @Override
    public long openFrom(long at) {
        return extrema.isEmpty() ? at - 1 : extrema.get(0);
    }

    @Override
    public void persist(State state) {
        maxima.persist(state);
        state.eachNumber(extrema);
    }
}
