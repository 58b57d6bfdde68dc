package org.isoline.streaming;

import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.rhythm.AlertLimit;
import org.isoline.dsp.rhythm.AlertLimits;

/** The {@code alerts.*} settings, which stand in for the limits that a pipeline does not give. */
public final class AlertSettings {
    private AlertSettings() {}

    public static AlertLimits limits(Settings settings) {
        AlertLimits limits = AlertLimits.DEFAULT;
        for (AlertLimit limit : AlertLimit.values()) {
            Parameter.Range range = limit.parameter().range().orElseThrow();
            long value =
                    settings.whole(limit.setting(), (long) limits.get(limit), (long) range.min(), (long) range.max());
            limits = limits.with(limit, (double) value);
        }
        if (limits.leavesNoNormalRate()) {
            throw new ServiceException("the setting " + AlertLimit.BRADYCARDIA_BPM.setting() + " must be below "
                    + AlertLimit.TACHYCARDIA_BPM.setting());
        }
        return limits;
    }
}
