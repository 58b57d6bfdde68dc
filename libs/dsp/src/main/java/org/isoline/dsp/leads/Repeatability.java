package org.isoline.dsp.leads;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** How well a lead's beats have matched their templates of late, from 0 to 1. */
public final class Repeatability implements Stateful {
    private static final double GAIN = 0.2;

    private double value;

    /** Takes a beat's correlation with its template. */
    public void add(double likeness) {
        value += GAIN * (LeadQuality.agreement(likeness) - value);
    }

    public double value() {
        return value;
    }

    @Override
    public void persist(State state) {
        value = state.number(value);
    }
}
