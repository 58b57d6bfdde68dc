package org.isoline.dsp.filter.hum;

import java.util.List;
import org.isoline.dsp.filter.Filter;
import org.isoline.dsp.method.Step;

/** The catalogue's filters of mains hum. */
public final class HumMethods {
    public static final Step<Filter> STEP = new Step<>(
            "hum",
            "mains hum",
            "adaptive",
            List.of(LynnNotch.METHOD, LynnNotch.MULTIRATE, LynnNotch.BLANKED, AdaptiveNotch.METHOD));

    private HumMethods() {}
}
