package org.isoline.dsp.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.isoline.dsp.block.Scratch;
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

    private final AveragingWindow window;
    private final int capacity;
    private final Layout layout;
    private final TemplateGeometry geometry;
    private final QrsMatcher matcher;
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
        this.matcher = new QrsMatcher(layout, geometry);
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
            QrsMatcher.Complex beat = matcher.ofBeat(scratch, signal, rSample);
            // Of two shapes that fit about as well, the commoner takes the beat, or noise would split a shape.
            Match match = shapes.stream()
                    .flatMap(shape ->
                            tolerances
                                    .apply(shape)
                                    .flatMap(tolerance -> matcher.fit(scratch, shape, beat, tolerance))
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
            QrsMatcher.Complex mean = matcher.ofMean(scratch, shape);
            for (BeatCluster other : shapes) {
                if (other != shape
                        && eligible.test(other)
                        && matcher.fit(scratch, other, mean, ALIKE).isPresent()) {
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

    private BeatCluster blank(int id) {
        return new BeatCluster(id, window, layout.leadCount(), geometry);
    }

    @Override
    public void persist(State state) {
        state.eachPart(shapes, () -> blank(0));
        nextId = state.number(nextId);
    }
}
