package org.isoline.dsp.value;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What an operator changes in a running recording.
 *
 * @param atSample from where it holds; if the stage is past that sample, from where the stage is
 * @param limits by parameter name, the alert limits that differ from the recording's own; they replace all earlier changes
 * @param newPatient all that was learnt is forgotten
 */
public record BedChange(long atSample, Map<String, Double> limits, boolean newPatient) {
    public BedChange {
        limits = Collections.unmodifiableMap(new TreeMap<>(limits));
    }
}
