package org.isoline.dsp.rhythm;

import java.util.OptionalDouble;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.value.Layout;

/** From the QRS onset to its end. */
final class QrsWidth {
    private QrsWidth() {}

    static OptionalDouble milliseconds(TEnd marks, Layout layout) {
        return marks.qrsOnsetSample().isPresent() && marks.qrsEndSample().isPresent()
                ? OptionalDouble.of(
                        layout.milliseconds((double) (marks.qrsEndSample().getAsLong()
                                - marks.qrsOnsetSample().getAsLong())))
                : OptionalDouble.empty();
    }
}
