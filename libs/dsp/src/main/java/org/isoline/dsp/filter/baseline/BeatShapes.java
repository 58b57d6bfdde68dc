package org.isoline.dsp.filter.baseline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** The few QRS shapes of a recording, each with its template. */
final class BeatShapes implements Stateful {
    private static final int MOST_SHAPES = 6;
    private static final double SAME_SHAPE = 0.1;
    private static final double POINT_SECONDS = 0.01;
    private static final double QRS_SECONDS = 0.09;
    private static final double HEAD_SECONDS = 0.32;
    private static final double TAIL_SECONDS = 1;

    /** The samples between two points of a template, and those that it reaches before and after R. */
    final int step;

    final int head;
    final int tail;

    private final Layout layout;
    private final LevelSampler levels;
    private final int qrsHalf;
    private final int memoryBeats;
    private final List<BeatShape> shapes = new ArrayList<>();

    BeatShapes(Layout layout, LevelSampler levels, int memoryBeats) {
        this.memoryBeats = memoryBeats;
        this.layout = layout;
        this.levels = levels;
        step = layout.samples(POINT_SECONDS);
        head = layout.samples(HEAD_SECONDS) / step * step;
        tail = layout.samples(TAIL_SECONDS) / step * step;
        qrsHalf = layout.samples(QRS_SECONDS) / step;
    }

    /** Adds the beat to the shape that it fits, or to a new one, and returns that shape's id. */
    long classify(SampleBuffer[] window, long r) {
        double[] complex = complex(window, r);
        BeatShape shape = shapes.stream()
                .filter(known -> known.distance(complex) < SAME_SHAPE)
                .max(Comparator.comparingDouble(known -> known.members - known.distance(complex)))
                .orElseGet(() -> addShape(r));
        shape.join(r, complex);
        return shape.id;
    }

    /** The beat's shape, once that has been seen twice: an artefact or a lone ectopic beat has none. */
    Optional<BeatShape> of(ModelledBeat beat) {
        for (BeatShape shape : shapes) {
            if (shape.id == beat.shapeId && shape.members > 1) {
                return Optional.of(shape);
            }
        }
        return Optional.empty();
    }

    Optional<BeatShape> commonest() {
        return shapes.stream().filter(shape -> shape.members > 1).max(Comparator.comparingInt(shape -> shape.members));
    }

    /** Where a sample lies in the beat's template, in points. */
    double position(ModelledBeat beat, long sample) {
        return (double) (sample - beat.r + head) / step;
    }

    private BeatShape addShape(long r) {
        if (shapes.size() == MOST_SHAPES) {
            // A burst of artefacts must not push out the patient's own beat, and an old shape must not stay for ever.
            shapes.remove(Collections.min(
                    shapes, Comparator.comparingDouble(shape -> shape.members / (r - shape.lastR + layout.rateHz()))));
        }
        BeatShape shape = blank();
        shapes.add(shape);
        return shape;
    }

    /** The QRS complexes of all leads end to end, each less its mean and the slope between its ends. */
    private double[] complex(SampleBuffer[] window, long r) {
        int count = 2 * qrsHalf + 1;
        double[] complex = new double[window.length * count];
        for (int lead = 0; lead < window.length; lead++) {
            try (Scratch scratch = Scratch.open()) {
                double[] x = levels.read(scratch, window[lead], r - (long) qrsHalf * step, step, count);
                double mean = Vectors.sum(x, count) / count;
                double slope = (x[count - 1] - x[0]) / (count - 1);
                for (int i = 0; i < count; i++) {
                    complex[lead * count + i] = x[i] - mean - slope * (i - qrsHalf);
                }
            }
        }
        return complex;
    }

    private BeatShape blank() {
        return new BeatShape(
                layout.leadCount(), layout.leadCount() * (2 * qrsHalf + 1), (head + tail) / step + 1, memoryBeats);
    }

    @Override
    public void persist(State state) {
        state.eachPart(shapes, this::blank);
    }
}
