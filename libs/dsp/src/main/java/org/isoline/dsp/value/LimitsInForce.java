package org.isoline.dsp.value;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * The alert limits of a recording from one sample on, by parameter name. All maps are empty if it raises no alerts.
 *
 * @param initial the recording's own, from its pipeline and the settings
 * @param changed those that an operator has set
 */
public record LimitsInForce(long fromSample, Cause cause, Map<String, Double> initial, Map<String, Double> changed) {
    /** Why the limits are stated. */
    public enum Cause {
        START,
        CHANGE,
        NEW_PATIENT
    }

    public LimitsInForce {
        initial = Collections.unmodifiableMap(new TreeMap<>(initial));
        changed = Collections.unmodifiableMap(new TreeMap<>(changed));
    }

    /** Those that the alerts use. */
    public Map<String, Double> values() {
        Map<String, Double> all = new TreeMap<>(initial);
        all.putAll(changed);
        return all;
    }

    /** The change that gives a replay these limits, whatever its own are. */
    public BedChange asChange() {
        return new BedChange(fromSample, values(), cause == Cause.NEW_PATIENT);
    }
}
