package org.isoline.dsp.averaging;

import org.isoline.dsp.value.Layout;

/** The samples that a QRS complex is taken to have before and after its R. */
record QrsSpan(int before, int after) {
    static QrsSpan of(Layout layout) {
        return new QrsSpan(layout.samples(0.07), layout.samples(0.11));
    }

    boolean holds(long samplesAfterR) {
        return samplesAfterR >= -before && samplesAfterR < after;
    }
}
