package org.isoline.dsp.filter;

import java.util.List;
import org.isoline.dsp.catalogue.Step;
import org.isoline.dsp.filter.baseline.BaselineMethods;
import org.isoline.dsp.filter.despike.MedianDespiker;
import org.isoline.dsp.filter.emg.EmgMethods;
import org.isoline.dsp.filter.hum.HumMethods;

/** The catalogue's filters, in the order in which their steps run. */
public final class FilterMethods {
    public static final List<Step<Filter>> STEPS =
            List.of(MedianDespiker.STEP, BaselineMethods.STEP, HumMethods.STEP, EmgMethods.STEP);

    private FilterMethods() {}
}
