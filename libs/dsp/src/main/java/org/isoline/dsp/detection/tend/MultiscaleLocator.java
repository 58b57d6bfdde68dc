package org.isoline.dsp.detection.tend;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.catalogue.Method;
import org.isoline.dsp.state.State;

/**
 * The mean, over 41 Haar wavelets of 20 to 60 ms, of where the last large lobe of the transform dies away. It works on
 * the lead with the largest T wave.
 */
final class MultiscaleLocator implements TEndLocator {
    static final Method<TEndLocator> METHOD = new Method<>(
            "multiscale",
            "Where the last lobe of a continuous wavelet transform dies away, averaged over 41 scales.",
            List.of(),
            (spec, layout) -> new MultiscaleLocator(layout));

    private static final double LOBE = 0.25;
    private static final double DIED_AWAY = 0.15;
    private static final double FLAT_UV = 30;

    private final Layout layout;

    private MultiscaleLocator(Layout layout) {
        this.layout = layout;
    }

    @Override
    public Result locate(BeatWindow beat, QrsBorders qrs) {
        int from = qrs.end() + layout.samples(0.06);
        int to = beat.r()
                + layout.samples(Math.min(0.7, 0.55 * Math.sqrt(beat.rrMs().orElse(1000) / 1000)));
        if (beat.nextR().isPresent()) {
            to = Math.min(to, beat.r() + (beat.nextR().getAsInt() - beat.r()) * 3 / 4);
        }
        if (to - from < layout.samples(0.06)) {
            return new None(TEnd.Reason.NEXT_BEAT_TOO_EARLY);
        }
        double[] wave = null;
        int peak = 0;
        double height = 0;
        for (int lead = 0; to <= beat.length() && lead < beat.leads().length; lead++) {
            double[] x = Arrays.copyOfRange(beat.leads()[lead], from, to);
            if (Arrays.stream(x).anyMatch(Double::isNaN)) {
                continue;
            }
            for (int i = 0; i < x.length; i++) {
                double above = x[i] - x[0] - (x[x.length - 1] - x[0]) * i / (x.length - 1);
                if (wave == null || Math.abs(above) > Math.abs(height)) {
                    wave = x;
                    peak = i;
                    height = above;
                }
            }
        }
        if (wave == null || Math.abs(height) < FLAT_UV) {
            return new None(wave == null ? TEnd.Reason.NO_SIGNAL : TEnd.Reason.FLAT);
        }
        double[] integral = new double[wave.length + 1];
        for (int i = 0; i < wave.length; i++) {
            integral[i + 1] = integral[i] + wave[i];
        }
        double sum = 0;
        for (int scaleMs = 20; scaleMs <= 60; scaleMs++) {
            sum += endAtScale(integral, layout.samples(scaleMs / 2000.0), peak);
        }
        return new Marks(
                from + peak,
                from + (int) Math.round(sum / 41),
                height > 0 ? TEnd.Polarity.POSITIVE : TEnd.Polarity.NEGATIVE);
    }

    private static int endAtScale(double[] integral, int half, int peak) {
        double[] size = new double[integral.length - 1];
        double largest = 0;
        for (int i = half; i + half < integral.length; i++) {
            size[i] = Math.abs(integral[i + half] - 2 * integral[i] + integral[i - half]);
            largest = Math.max(largest, size[i]);
        }
        int at = size.length - 1;
        while (at > peak && size[at] <= LOBE * largest) {
            at--;
        }
        while (at < size.length - 1 && size[at] >= DIED_AWAY * largest) {
            at++;
        }
        return at;
    }

    @Override
    public void persist(State state) {
        state.version(1);
    }
}
