package org.isoline.dsp.qrs;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.leads.LeadQuality;
import org.isoline.dsp.leads.Repeatability;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** What one lead's recent beats looked like: a few templates of their curvature, each with its share of the beats. */
final class ShapeMemory implements Stateful {
    /** A candidate's curvature is given for this many frames on each side. */
    static final int REACH = 10;

    private static final int LAGS = 5;
    private static final int LENGTH = 2 * REACH + 2 - LAGS;
    private static final int TEMPLATES = 4;
    private static final double SAME_SHAPE = 0.8;
    private static final double GAIN = 0.1;

    private final double[][] templates = new double[TEMPLATES][LENGTH];
    private final double[] norms = new double[TEMPLATES];
    private final double[] shares = new double[TEMPLATES];
    private final Repeatability repeatability = new Repeatability();
    private double level;

    /** How a candidate compares with the template that it is most like, and with the commonest one. */
    @SuppressWarnings("ArrayRecordComponent")
    record Match(double[] curvature, double size, double norm, int best, int lag, double likeness, double usual) {}

    /** Fills {@code curvature} from the frames around this index of {@code x}, and returns it. */
    static double[] curvature(double[] x, int centre, double[] curvature) {
        for (int i = 0; i <= 2 * REACH; i++) {
            int at = centre - REACH + i;
            curvature[i] = 2 * x[at] - x[at - 2] - x[at + 2];
        }
        return curvature;
    }

    /** From 0 to 1: the correlation of two curvatures, at the best of a few lags. */
    static double likeness(double[] a, double[] b) {
        double best;
        try (Scratch scratch = Scratch.open()) {
            double[] products = scratch.array();
            correlate(a, LAGS / 2, b, products);
            best = Vectors.max(products, 0, LAGS);
        }
        double energyA = 1e-6;
        double energyB = 1e-6;
        for (int i = LAGS / 2; i < LAGS / 2 + LENGTH; i++) {
            energyA += a[i] * a[i];
            energyB += b[i] * b[i];
        }
        return Math.max(0, Math.min(1, best / Math.sqrt(energyA * energyB)));
    }

    Match match(double[] curvature, double size) {
        double energy = 1e-6;
        for (int i = 1; i < curvature.length - 1; i++) {
            energy += curvature[i] * curvature[i];
        }
        double norm = Math.sqrt(energy);
        int commonest = commonest();
        int best = commonest;
        int bestLag = LAGS / 2;
        double likeness = 0;
        double usual = 0;
        double[] products = new double[LAGS];
        for (int t = 0; t < TEMPLATES; t++) {
            if (norms[t] == 0) {
                continue;
            }
            correlate(templates[t], 0, curvature, products);
            int lag = 0;
            for (int i = 1; i < LAGS; i++) {
                lag = products[i] > products[lag] ? i : lag;
            }
            double correlation = Math.max(-1, Math.min(1, products[lag] / (norm * norms[t])));
            usual = t == commonest ? correlation : usual;
            if (correlation > likeness) {
                likeness = correlation;
                best = t;
                bestLag = lag;
            }
        }
        return new Match(curvature, size, norm, best, bestLag, likeness, usual);
    }

    void describe(Match match, Features features) {
        boolean known = level > 0;
        features.add(known ? 1 : 0);
        features.add(match.likeness * match.likeness * match.likeness);
        features.add(match.usual * match.usual * match.usual);
        features.add(shares[match.best]);
        features.add(repeatability.value());
        features.addRatio(match.norm, known ? norms[match.best] : match.norm);
        features.addRatio(match.norm, known ? norms[commonest()] : match.norm);
        features.addRatio(match.size, known ? level : match.size);
    }

    /** The usual size of this lead's beats in the QRS band, or 0 before the first. */
    double level() {
        return level;
    }

    Repeatability repeatability() {
        return repeatability;
    }

    LeadQuality quality(int lead, Match match, double backgroundUv) {
        return LeadQuality.of(lead, match.size, backgroundUv)
                .with(repeatability, match.likeness)
                .among(level);
    }

    void learn(Match match) {
        boolean same = match.likeness > SAME_SHAPE;
        int t = same ? match.best : rarest();
        int lag = same ? match.lag : LAGS / 2;
        shares[t] = same ? shares[t] : 0;
        Vectors.scale(shares, 1 - GAIN, TEMPLATES);
        shares[t] += GAIN;
        // A beat far larger than its template is brought down to size, so that one artefact cannot take it over.
        double scale = same ? Math.min(1, 2 * norms[t] / match.norm) : 1;
        double gain = GAIN / shares[t];
        double energy = 1e-6;
        for (int i = 0; i < LENGTH; i++) {
            templates[t][i] += gain * (scale * match.curvature[i + lag] - templates[t][i]);
            energy += templates[t][i] * templates[t][i];
        }
        norms[t] = Math.sqrt(energy);
        repeatability.add(match.likeness);
        level = level == 0 ? match.size : level + 2 * GAIN * (Math.min(match.size, 2 * level) - level);
    }

    private static void correlate(double[] template, int from, double[] x, double[] products) {
        double p0 = 0;
        double p1 = 0;
        double p2 = 0;
        double p3 = 0;
        double p4 = 0;
        for (int i = 0; i < LENGTH; i++) {
            double value = template[from + i];
            p0 += value * x[i];
            p1 += value * x[i + 1];
            p2 += value * x[i + 2];
            p3 += value * x[i + 3];
            p4 += value * x[i + 4];
        }
        products[0] = p0;
        products[1] = p1;
        products[2] = p2;
        products[3] = p3;
        products[4] = p4;
    }

    private int commonest() {
        int found = 0;
        for (int t = 1; t < TEMPLATES; t++) {
            found = shares[t] > shares[found] ? t : found;
        }
        return found;
    }

    private int rarest() {
        int found = 0;
        for (int t = 1; t < TEMPLATES; t++) {
            found = shares[t] < shares[found] ? t : found;
        }
        return found;
    }

    @Override
    public void persist(State state) {
        state.values(templates);
        state.values(norms);
        state.values(shares);
        level = state.number(level);
        repeatability.persist(state);
    }
}
