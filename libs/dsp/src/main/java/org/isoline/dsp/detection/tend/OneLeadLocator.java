package org.isoline.dsp.detection.tend;

import java.util.Arrays;
import java.util.OptionalInt;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.MethodSpec;
import org.isoline.dsp.catalogue.Parameter;
import org.isoline.dsp.state.State;

/** What the studies' methods share: they get the stretch behind the QRS complex, of the lead with the largest T wave. */
final class OneLeadLocator implements TEndLocator {
    static final Parameter WINDOW =
            Parameter.number("window", 0.667, 0.3, 0.9, "how far the search goes, as a share of the RR interval");

    private static final double FLAT_UV = 25;
    private static final double LONGEST_SECONDS = 0.6;

    private final Layout layout;
    private final double window;
    private final Rule rule;

    /** Finds the end in a stretch that has no missing samples. */
    interface Rule {
        OptionalInt end(double[] wave);
    }

    OneLeadLocator(MethodSpec spec, Layout layout, Rule rule) {
        this.layout = layout;
        this.window = spec.number(WINDOW.name());
        this.rule = rule;
    }

    @Override
    public Result locate(BeatWindow beat, QrsBorders qrs) {
        int rr = beat.nextR().isPresent()
                ? beat.nextR().getAsInt() - beat.r()
                : layout.samples(beat.rrMs().orElse(1000) / 1000);
        int from = qrs.end() + layout.samples(0.04);
        int to = beat.r() + Math.min((int) (window * rr), layout.samples(LONGEST_SECONDS));
        if (to - from < layout.samples(0.06)) {
            return new None(TEnd.Reason.NEXT_BEAT_TOO_EARLY);
        }
        double[] wave = null;
        double height = -1;
        for (int lead = 0; to <= beat.length() && lead < beat.leads().length; lead++) {
            double[] x = Arrays.copyOfRange(beat.leads()[lead], from, to);
            double size = TShape.of(x, 0, x.length - 1).height();
            if (size > height && Arrays.stream(x).allMatch(Double::isFinite)) {
                wave = x;
                height = size;
            }
        }
        if (wave == null) {
            return new None(TEnd.Reason.NO_SIGNAL);
        }
        OptionalInt end = height < FLAT_UV ? OptionalInt.empty() : rule.end(wave);
        if (end.isEmpty() || end.getAsInt() < 2) {
            return new None(TEnd.Reason.FLAT);
        }
        TShape shape = TShape.of(wave, 0, end.getAsInt());
        return new Marks(from + shape.peak(), from + end.getAsInt(), shape.polarity());
    }

    @Override
    public void persist(State state) {
        state.version(1);
    }
}
