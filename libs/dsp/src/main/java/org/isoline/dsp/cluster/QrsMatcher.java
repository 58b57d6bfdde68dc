package org.isoline.dsp.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.MedianMagnitude;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.value.Layout;

/** Compares a QRS complex with the mean of a shape, by their correlation over all leads. */
final class QrsMatcher {
    private static final double BEFORE_R_SECONDS = 0.08;
    private static final double AFTER_R_SECONDS = 0.12;
    private static final double CURVATURE_SECONDS = 0.006;

    private final Layout layout;
    private final TemplateGeometry geometry;
    private final int before;
    private final int length;

    /** Each lead has room for the largest shift to both sides. It lasts until the scratch is closed. */
    @SuppressWarnings("ArrayRecordComponent")
    record Complex(double[][] leads, double[] noisePowers) {}

    QrsMatcher(Layout layout, TemplateGeometry geometry) {
        this.layout = layout;
        this.geometry = geometry;
        before = Math.min(geometry.before(), layout.samples(BEFORE_R_SECONDS));
        length = before + Math.min(geometry.after(), layout.samples(AFTER_R_SECONDS));
    }

    Complex ofBeat(Scratch scratch, SampleSource signal, long rSample) {
        long from = rSample - before - geometry.mostShift();
        double[][] leads = new double[signal.leadCount()][];
        Arrays.setAll(leads, lead -> signal.read(scratch, lead, from, from + length + 2L * geometry.mostShift()));
        double[] noise = new double[leads.length];
        Arrays.setAll(
                noise,
                lead -> noisePower(
                        signal.read(scratch, lead, rSample - geometry.before(), rSample + length),
                        geometry.before() + length));
        return new Complex(leads, noise);
    }

    /** A mean is taken to be free of noise. */
    Complex ofMean(Scratch scratch, BeatCluster shape) {
        int from = geometry.rIndex() - before - geometry.mostShift();
        double[][] leads = new double[layout.leadCount()][];
        for (int lead = 0; lead < leads.length; lead++) {
            leads[lead] = shape.mean.mean(scratch, lead);
            System.arraycopy(leads[lead], from, leads[lead], 0, length + 2 * geometry.mostShift());
        }
        return new Complex(leads, new double[leads.length]);
    }

    /** The best shift of the complex against the shape's mean, or empty if it fits at none. */
    Optional<BeatClusters.Match> fit(Scratch scratch, BeatCluster shape, Complex complex, Tolerance tolerance) {
        double[][] beat = complex.leads;
        double[] noise = complex.noisePowers;
        int lags = 2 * geometry.mostShift() + 1;
        double[] products = scratch.zeros(lags);
        double[] part = scratch.array(length);
        List<Integer> leads = new ArrayList<>();
        double templatePower = 0;
        double templateNoise = 0;
        for (int lead = 0; lead < beat.length; lead++) {
            for (int i = 0; i < length; i++) {
                part[i] = shape.mean.mean(lead, geometry.rIndex() - before + i);
            }
            double power = centre(part, tolerance.ignoresSlope());
            if (Double.isNaN(power) || Double.isNaN(Vectors.sum(beat[lead], length + lags - 1))) {
                continue;
            }
            leads.add(lead);
            templatePower += power;
            templateNoise += length * noise[lead] * shape.mean.noiseShare(lead, geometry.rIndex());
            for (int lag = 0; lag < lags; lag++) {
                double sum = 0;
                for (int i = 0; i < length; i++) {
                    sum += part[i] * beat[lead][lag + i];
                }
                products[lag] += sum;
            }
        }
        int best = 0;
        for (int lag = 1; lag < lags; lag++) {
            best = products[lag] > products[best] ? lag : best;
        }
        if (best == 0 || best == lags - 1) {
            return Optional.empty();
        }
        double beatPower = 0;
        double beatNoise = 0;
        for (int lead : leads) {
            System.arraycopy(beat[lead], best, part, 0, length);
            beatPower += centre(part, tolerance.ignoresSlope());
            beatNoise += length * noise[lead];
        }
        // Noise lowers a correlation without changing the shape, so its power is taken off, as far as that is safe.
        templatePower = Math.max(templatePower - templateNoise, templatePower / 2);
        beatPower = Math.max(beatPower - beatNoise, beatPower / 2);
        double curvature = products[best - 1] - 2 * products[best] + products[best + 1];
        double slope = (products[best + 1] - products[best - 1]) / 2;
        double fraction = -slope / curvature;
        double peak = products[best] + slope * fraction / 2;
        double correlation = peak / Math.sqrt(templatePower * beatPower);
        double gain = peak / templatePower;
        return tolerance.admits(correlation, gain)
                ? Optional.of(new BeatClusters.Match(
                        shape.id, best - geometry.mostShift() + fraction, Math.min(1, correlation)))
                : Optional.empty();
    }

    /** Takes the mean off, and the slope if that is ignored, and returns the sum of the squares. */
    private double centre(double[] x, boolean ignoresSlope) {
        double mean = 0;
        for (int i = 0; i < length; i++) {
            mean += x[i] / length;
        }
        double middle = (length - 1) / 2.0;
        double slope = 0;
        for (int i = 0; ignoresSlope && i < length; i++) {
            slope += x[i] * (i - middle) * 12 / (length * (length * length - 1.0));
        }
        double squares = 0;
        for (int i = 0; i < length; i++) {
            x[i] -= mean + slope * (i - middle);
            squares += x[i] * x[i];
        }
        return squares;
    }

    /** From the median curvature, which the waves themselves hardly reach. It overwrites x. */
    private double noisePower(double[] x, int n) {
        int lag = layout.samples(CURVATURE_SECONDS);
        for (int i = 0; i + 2 * lag < n; i++) {
            x[i] = Math.abs(x[i + 2 * lag] - 2 * x[i + lag] + x[i]);
        }
        double deviation = Vectors.medianOfFinite(x, n - 2 * lag) / MedianMagnitude.OF_UNIT_NOISE;
        return Double.isNaN(deviation) ? 0 : deviation * deviation / 6;
    }
}
