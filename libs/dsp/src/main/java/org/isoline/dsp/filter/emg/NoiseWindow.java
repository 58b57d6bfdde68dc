package org.isoline.dsp.filter.emg;

import java.util.List;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.value.Layout;

/**
 * Where the noise level of a band is measured.
 *
 * @param length in samples
 * @param ahead how many of them come after the detail that is judged
 * @param fixed whether the level is kept once the window has covered the start of the recording
 */
record NoiseWindow(int length, int ahead, boolean fixed) {
    static final Parameter KIND = Parameter.word(
            "window",
            List.of("sliding", "trailing", "fixed"),
            "the noise level is measured around each sample, before it (less delay), or once at the start");
    static final Parameter SECONDS = Parameter.number("windowSeconds", 1, 0.2, 10, "the length of that window");

    static NoiseWindow of(MethodSpec spec, Layout layout) {
        int length = layout.samples(spec.number(SECONDS.name()));
        return new NoiseWindow(
                length, spec.is(KIND.name(), "trailing") ? 0 : length / 2, spec.is(KIND.name(), "fixed"));
    }
}
