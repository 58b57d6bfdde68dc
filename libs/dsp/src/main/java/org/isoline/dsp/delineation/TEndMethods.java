package org.isoline.dsp.delineation;

import java.util.List;
import org.isoline.dsp.method.Step;

/** The catalogue's T-end methods. */
public final class TEndMethods {
    public static final Step<TEndLocator> STEP = new Step<>(
            "t-end",
            "T-wave ends",
            "robust",
            List.of(DyadicLocator.METHOD, MultiscaleLocator.METHOD, RobustLocator.METHOD));

    private TEndMethods() {}
}
