package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Sorts beats by the shape of their QRS, and finds the one shift that lines all leads of a beat up with its shape. */
final class ShapeLibrary implements Stateful {
    private static final double SAME_SHAPE_CORRELATION = 0.88;
    private static final double MOST_GAIN = 2.5;
    private static final double STANDING_DECAY = 0.98;

    private final Window window;
    private final int capacity;
    private final Layout layout;
    private final Grid grid;
    private final int before;
    private final int length;
    private final List<Shape> shapes = new ArrayList<>();
    private int nextId;

    /** A beat's shape, and how many samples behind its R the template's R lies. */
    record Match(int shapeId, double shift, double correlation) {}

    ShapeLibrary(Window window, int capacity, Layout layout) {
        this.window = window;
        this.capacity = capacity;
        this.layout = layout;
        this.grid = Grid.of(layout);
        this.before = layout.samples(0.08);
        this.length = before + layout.samples(0.12);
    }

    /** In the order of their ids. */
    List<Shape> shapes() {
        return shapes;
    }

    Shape shape(int id) {
        return shapes.stream().filter(shape -> shape.id == id).findFirst().orElseThrow();
    }

    /** The shape that the beat fits best. A beat that fits none starts a shape, and so is its own average. */
    Match classify(Canvas canvas, long rSample) {
        long from = rSample - before - grid.mostShift();
        double[][] beat = new double[canvas.leadCount()][];
        Arrays.setAll(beat, lead -> canvas.read(lead, from, from + length + 2L * grid.mostShift()));
        double[] noise = new double[beat.length];
        Arrays.setAll(noise, lead -> noisePower(canvas.read(lead, rSample - grid.before(), rSample + length)));
        // Of two shapes that fit about as well, the better established one takes the beat, or noise would split a
        // shape.
        Match match = shapes.stream()
                .flatMap(shape -> fit(shape, beat, noise).stream())
                .max(Comparator.comparingDouble(
                        m -> m.correlation + 0.05 * shape(m.shapeId).standing / (shape(m.shapeId).standing + 5)))
                .orElseGet(this::newShape);
        shapes.forEach(shape -> shape.standing = shape.standing * STANDING_DECAY + (shape.id == match.shapeId ? 1 : 0));
        return match;
    }

    private Match newShape() {
        if (shapes.size() == capacity) {
            shapes.remove(Collections.min(shapes, Comparator.comparingDouble(shape -> shape.standing)));
        }
        shapes.add(blank(nextId));
        return new Match(nextId++, 0, 1);
    }

    private Optional<Match> fit(Shape shape, double[][] beat, double[] noise) {
        double[] products = new double[2 * grid.mostShift() + 1];
        List<Integer> leads = new ArrayList<>();
        double templatePower = 0;
        double templateNoise = 0;
        for (int lead = 0; lead < beat.length; lead++) {
            double[] template = new double[length];
            for (int i = 0; i < length; i++) {
                template[i] = shape.mean.mean(lead, grid.rIndex() - before + i);
            }
            double power = centre(template);
            if (Double.isNaN(power) || Arrays.stream(beat[lead]).anyMatch(Double::isNaN)) {
                continue;
            }
            leads.add(lead);
            templatePower += power;
            templateNoise += length * noise[lead] * shape.mean.noiseShare(lead, grid.rIndex());
            for (int lag = 0; lag < products.length; lag++) {
                double sum = 0;
                for (int i = 0; i < length; i++) {
                    sum += template[i] * beat[lead][lag + i];
                }
                products[lag] += sum;
            }
        }
        int best = 0;
        for (int lag = 1; lag < products.length; lag++) {
            best = products[lag] > products[best] ? lag : best;
        }
        if (best == 0 || best == products.length - 1) {
            return Optional.empty();
        }
        double beatPower = 0;
        double beatNoise = 0;
        for (int lead : leads) {
            beatPower += centre(Arrays.copyOfRange(beat[lead], best, best + length));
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
        return correlation >= SAME_SHAPE_CORRELATION && gain <= MOST_GAIN && gain >= 1 / MOST_GAIN
                ? Optional.of(new Match(shape.id, best - grid.mostShift() + fraction, Math.min(1, correlation)))
                : Optional.empty();
    }

    /** Takes the mean off, and returns the sum of the squares. */
    private static double centre(double[] x) {
        double mean = 0;
        for (double value : x) {
            mean += value / x.length;
        }
        double squares = 0;
        for (int i = 0; i < x.length; i++) {
            x[i] -= mean;
            squares += x[i] * x[i];
        }
        return squares;
    }

    /** From the median curvature over 6 ms, which the waves themselves hardly reach. */
    private double noisePower(double[] x) {
        int lag = layout.samples(0.006);
        double[] curvature = IntStream.range(2 * lag, x.length)
                .mapToDouble(i -> Math.abs(x[i] - 2 * x[i - lag] + x[i - 2 * lag]))
                .filter(Double::isFinite)
                .toArray();
        double deviation = curvature.length == 0 ? 0 : Vectors.median(curvature, 0, curvature.length) / 0.6745;
        return deviation * deviation / 6;
    }

    private Shape blank(int id) {
        return new Shape(id, new RunningMean(window, layout.leadCount(), grid.length(), grid.taper()));
    }

    @Override
    public void persist(State state) {
        state.eachPart(shapes, () -> blank(0));
        nextId = state.number(nextId);
    }
}
