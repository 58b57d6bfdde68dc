package org.isoline.simulator;

import java.util.Random;
import java.util.SplittableRandom;

/** Wander, hum and muscle noise for one lead. */
final class Noise {
    private static final double[] WANDER_HZ = {0.05, 0.13, 0.24, 0.31};

    private final Patient patient;
    private final Random random;
    private final double[] phases;
    private double previousWhite;

    Noise(Patient patient, int lead) {
        this.patient = patient;
        this.random = new Random(new SplittableRandom(patient.seed * 31 + lead).nextLong());
        this.phases = random.doubles(WANDER_HZ.length + 1, 0, 2 * Math.PI).toArray();
    }

    double next(double seconds) {
        double sum = 0;
        for (int i = 0; patient.wanderUv > 0 && i < WANDER_HZ.length; i++) {
            sum += patient.wanderUv
                    * Math.sqrt(2.0 / WANDER_HZ.length)
                    * StrictMath.sin(2 * Math.PI * WANDER_HZ[i] * seconds + phases[i]);
        }
        if (patient.humUv > 0) {
            // The frequency swings by 0.1 Hz over a minute.
            double phase = 2 * Math.PI * patient.mainsHz * seconds
                    + 6 * StrictMath.sin(2 * Math.PI * seconds / 60)
                    + phases[WANDER_HZ.length];
            double third = 6 * patient.mainsHz < patient.rateHz ? 0.2 : 0;
            sum += patient.humUv
                    * Math.sqrt(2 / (1 + third * third))
                    * (StrictMath.sin(phase) + third * StrictMath.sin(3 * phase));
        }
        if (patient.muscleUv > 0) {
            // Muscle noise has little power at low frequencies.
            double white = random.nextGaussian();
            sum += patient.muscleUv * (white - 0.6 * previousWhite) / Math.sqrt(1.36);
            previousWhite = white;
        }
        return sum;
    }
}
