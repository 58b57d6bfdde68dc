package org.isoline.dsp.cluster;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.isoline.dsp.block.MedianMagnitude;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Sorts beats by the shape of their QRS, and finds the one shift that lines all leads of a beat up with its shape. */
public final class BeatClusters implements Stateful {
    // Two means hold less noise than a beat and a mean, so they must agree better.
    private static final Tolerance ALIKE = new Tolerance(0.92, 1.5, false);
    private static final double RECENT_BEATS_DECAY = 0.98;

    /** What a well-established cluster adds to its correlation, and the recent beats at which it has half of that. */
    private static final double ESTABLISHED_BONUS = 0.05;

    private static final double HALF_ESTABLISHED_BEATS = 5;
    private static final double BEFORE_R_SECONDS = 0.08;
    private static final double AFTER_R_SECONDS = 0.12;

    private final AveragingWindow window;
    private final int capacity;
    private final Layout layout;
    private final TemplateGeometry geometry;
    private final int before;
    private final int length;
    private final List<BeatCluster> shapes = new ArrayList<>();
    private int nextId;

    /** A beat's shape, and how many samples after its R the template's R lies. */
    public record Match(int shapeId, double shift, double correlation) {}

    public BeatClusters(AveragingWindow window, int capacity, Layout layout) {
        this(window, capacity, layout, TemplateGeometry.of(layout));
    }

    /** With templates of other lengths than a whole beat. Beats are compared no farther than these reach. */
    public BeatClusters(AveragingWindow window, int capacity, Layout layout, TemplateGeometry geometry) {
        this.window = window;
        this.capacity = capacity;
        this.layout = layout;
        this.geometry = geometry;
        this.before = Math.min(geometry.before(), layout.samples(BEFORE_R_SECONDS));
        this.length = before + Math.min(geometry.after(), layout.samples(AFTER_R_SECONDS));
    }

    /** In the order of their ids. */
    public List<BeatCluster> shapes() {
        return shapes;
    }

    public BeatCluster shape(int id) {
        for (BeatCluster shape : shapes) {
            if (shape.id == id) {
                return shape;
            }
        }
        throw new NoSuchElementException("no shape " + id);
    }

    /** False once the shape has made way for a new one, or has been merged. */
    public boolean has(int id) {
        return shapes.stream().anyMatch(shape -> shape.id == id);
    }

    /** The shape that the beat fits best. A beat that fits none starts a shape, and so is its own average. */
    public Match classify(SampleSource signal, long rSample) {
        return classify(signal, rSample, shape -> Optional.of(Tolerance.USUAL));
    }

    /** The same with a tolerance for each shape, which is empty for one that the beat may not join. */
    public Match classify(SampleSource signal, long rSample, Function<BeatCluster, Optional<Tolerance>> tolerances) {
        try (Scratch scratch = Scratch.open()) {
            long from = rSample - before - geometry.mostShift();
            double[][] beat = new double[signal.leadCount()][];
            Arrays.setAll(beat, lead -> signal.read(scratch, lead, from, from + length + 2L * geometry.mostShift()));
            double[] noise = new double[beat.length];
            Arrays.setAll(
                    noise,
                    lead -> noisePower(
                            signal.read(scratch, lead, rSample - geometry.before(), rSample + length),
                            geometry.before() + length));
            // Of two shapes that fit about as well, the commoner takes the beat, or noise would split a shape.
            Match match = shapes.stream()
                    .flatMap(shape ->
                            tolerances
                                    .apply(shape)
                                    .flatMap(tolerance -> fit(scratch, shape, beat, noise, tolerance))
                                    .stream())
                    .max(Comparator.comparingDouble(m -> m.correlation
                            + ESTABLISHED_BONUS
                                    * shape(m.shapeId).recentBeats
                                    / (shape(m.shapeId).recentBeats + HALF_ESTABLISHED_BEATS)))
                    .orElseGet(() -> new Match(start(0).id, 0, 1));
            shapes.forEach(shape ->
                    shape.recentBeats = shape.recentBeats * RECENT_BEATS_DECAY + (shape.id == match.shapeId ? 1 : 0));
            return match;
        }
    }

    /**
     * Merges a shape with another whose mean has become like its own. The one with more beats goes on.
     *
     * @return the one that is gone
     */
    public Optional<BeatCluster> merge(BeatCluster shape, Predicate<BeatCluster> eligible) {
        try (Scratch scratch = Scratch.open()) {
            int from = geometry.rIndex() - before - geometry.mostShift();
            double[][] qrs = new double[layout.leadCount()][];
            for (int lead = 0; lead < qrs.length; lead++) {
                qrs[lead] = shape.mean.mean(scratch, lead);
                System.arraycopy(qrs[lead], from, qrs[lead], 0, length + 2 * geometry.mostShift());
            }
            double[] noNoise = new double[qrs.length];
            for (BeatCluster other : shapes) {
                if (other != shape
                        && eligible.test(other)
                        && fit(scratch, other, qrs, noNoise, ALIKE).isPresent()) {
                    BeatCluster smaller = shape.beatCount() <= other.beatCount() ? shape : other;
                    (smaller == shape ? other : shape).absorb(smaller);
                    shapes.remove(smaller);
                    return Optional.of(smaller);
                }
            }
            return Optional.empty();
        }
    }

    /** Starts an empty shape that counts as if it had had this many beats of late. */
    public BeatCluster start(double recentBeats) {
        if (shapes.size() == capacity) {
            shapes.remove(Collections.min(shapes, Comparator.comparingDouble(shape -> shape.recentBeats)));
        }
        BeatCluster shape = blank(nextId++);
        shape.recentBeats = recentBeats;
        shapes.add(shape);
        return shape;
    }

    private Optional<Match> fit(
            Scratch scratch, BeatCluster shape, double[][] beat, double[] noise, Tolerance tolerance) {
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
                ? Optional.of(new Match(shape.id, best - geometry.mostShift() + fraction, Math.min(1, correlation)))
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

    /** From the median curvature over 6 ms, which the waves themselves hardly reach. It overwrites x. */
    private double noisePower(double[] x, int n) {
        int lag = layout.samples(0.006);
        for (int i = 0; i + 2 * lag < n; i++) {
            x[i] = Math.abs(x[i + 2 * lag] - 2 * x[i + lag] + x[i]);
        }
        double deviation = Vectors.medianOfFinite(x, n - 2 * lag) / MedianMagnitude.OF_UNIT_NOISE;
        return Double.isNaN(deviation) ? 0 : deviation * deviation / 6;
    }

    private BeatCluster blank(int id) {
        return new BeatCluster(id, window, layout.leadCount(), geometry);
    }

    @Override
    public void persist(State state) {
        state.eachPart(shapes, () -> blank(0));
        nextId = state.number(nextId);
    }
}
