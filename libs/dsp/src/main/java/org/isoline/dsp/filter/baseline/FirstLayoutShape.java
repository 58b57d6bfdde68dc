package org.isoline.dsp.filter.baseline;

import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** A {@link BeatShape} as 0.1.0 stored it: two means, and the number of beats in each point of them. */
final class FirstLayoutShape implements Stateful {
    private static final double QRS_HALF_SECONDS = 0.09;

    private final int qrsHalf;
    /** The QRS complexes of all leads, end to end. */
    private final double[] complexes;

    private final double[][] template;
    private final double[] counts;
    long id;
    int members;

    FirstLayoutShape(Layout layout, int step, int length) {
        qrsHalf = layout.samples(QRS_HALF_SECONDS) / step;
        complexes = new double[layout.leadCount() * (2 * qrsHalf + 1)];
        template = new double[layout.leadCount()][length];
        counts = new double[length];
    }

    /** Beyond the stored complex its outer values go on. */
    double complexAt(int lead, int pointAfterR) {
        return complexes[lead * (2 * qrsHalf + 1) + qrsHalf + Math.max(-qrsHalf, Math.min(qrsHalf, pointAfterR))];
    }

    /** Gives each point of the template to the shape as often as a beat had reached it. */
    void teach(BeatShape shape) {
        double[][] points = new double[template.length][counts.length];
        for (int beat = (int) Vectors.max(counts, 0, counts.length); beat > 0; beat--) {
            for (int lead = 0; lead < points.length; lead++) {
                for (int i = 0; i < counts.length; i++) {
                    points[lead][i] = counts[i] >= beat ? template[lead][i] : Double.NaN;
                }
            }
            shape.learn(0, counts.length, points);
        }
    }

    @Override
    public void persist(State state) {
        state.values(complexes);
        state.values(template);
        state.values(counts);
        id = state.number(id);
        // The R of its last beat is no longer needed.
        state.number(0L);
        members = state.number(members);
    }
}
