package org.isoline.dsp.filter;

import java.util.List;
import org.isoline.dsp.catalogue.Step;
import org.isoline.dsp.filter.baseline.LynnHighPass;
import org.isoline.dsp.filter.despike.MedianDespiker;
import org.isoline.dsp.filter.emg.EmgMethods;
import org.isoline.dsp.filter.hum.LynnNotch;

/** The catalogue's filters, in the order in which their steps run. */
public final class FilterMethods {
    public static final List<Step<Filter>> STEPS = List.of(
            MedianDespiker.STEP,
            new Step<>("baseline", "baseline wander", "lynn", List.of(LynnHighPass.METHOD)),
            new Step<>("hum", "mains hum", "lynn", List.of(LynnNotch.METHOD)),
            EmgMethods.STEP);

    private FilterMethods() {}
}
