package org.isoline.dsp.block;

import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The cosine and sine of a fixed frequency, from phase 0 on. */
public final class Oscillator implements Stateful {
    // Rotating a phasor is cheap but drifts, so it is set from the index this often.
    private static final int RESET_EVERY = 4096;

    private final double cyclesPerSample;
    private final double stepCos;
    private final double stepSin;
    private long index;
    private double cos;
    private double sin;

    public Oscillator(double frequencyHz, double rateHz) {
        cyclesPerSample = frequencyHz / rateHz;
        stepCos = StrictMath.cos(2 * Math.PI * cyclesPerSample);
        stepSin = StrictMath.sin(2 * Math.PI * cyclesPerSample);
    }

    public void next(double[] cosines, double[] sines, int n) {
        for (int i = 0; i < n; i++, index++) {
            if (index % RESET_EVERY == 0) {
                double phase = 2 * Math.PI * (index * cyclesPerSample % 1);
                cos = StrictMath.cos(phase);
                sin = StrictMath.sin(phase);
            }
            cosines[i] = cos;
            sines[i] = sin;
            cos = cosines[i] * stepCos - sines[i] * stepSin;
            sin = sines[i] * stepCos + cosines[i] * stepSin;
        }
    }

    @Override
    public void persist(State state) {
        index = state.number(index);
        cos = state.number(cos);
        sin = state.number(sin);
    }
}
