package org.isoline.dsp.qrs;

import java.util.Optional;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.leads.LeadQuality;
import org.isoline.dsp.network.Features;

/**
 * What one lead shows at a candidate for a beat. All is measured against the candidate's own size and sign, so gain
 * and polarity do not matter, until the size comes near an amplifier's noise.
 *
 * @param rangeUv the size of the deflection, by which a P wave is known
 * @param sharpness that size over what the frames have left of it
 */
@SuppressWarnings("ArrayRecordComponent")
record CandidateFeatures(
        LeadQuality quality,
        float[] values,
        ShapeMemory.Match match,
        Background background,
        double rangeUv,
        double sharpness) {
    /** The envelope is read up to this many frames after the candidate. */
    static final int LOOK_AHEAD = 32;

    static final int SHAPE_BEFORE = 45;
    static final int COUNT = 69;

    /** No ordinary P wave is taller. */
    static final double TALL_P_WAVE_UV = 350;

    // A complex is narrow if the frames have smoothed 40 % of its height away.
    private static final double NARROW_RATIO = 1.7;
    private static final int CORE_FRAMES = 7;
    private static final int NEAREST_BEAT_FRAMES = 15;
    private static final double SILENT_UV = 1;
    private static final double CLEAR_SIZE_UV = 40;
    // The waveform is sampled densely across the complex, and sparsely over the P and T waves.
    private static final int[] KNOTS = {
        -32, -24, -18, -13, -10, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 13, 17, 21, 26, 31, 37
    };
    private static final int[] NEAR_BAND_FRAMES = {7, 12, 18, 25, LOOK_AHEAD + 1};
    private static final int[] FAR_BAND_FRAMES = {LOOK_AHEAD + 1, 48, 72, 110, 170, Envelopes.HISTORY};

    /**
     * When a candidate comes, in frames.
     *
     * @param seen the frames that may be read
     * @param sinceBeat the frames since the last likely beat
     * @param left the frames up to the signal's end, or any larger number if that is not in sight
     */
    record Moment(long frame, long seen, long sinceBeat, long left) {}

    /** The envelope of the seconds around a candidate. */
    record Background(double mean, double peak) {}

    boolean isNarrow() {
        return sharpness > NARROW_RATIO;
    }

    int lead() {
        return quality.lead();
    }

    /** Whether the candidate stands higher above its background than Gaussian noise gets. */
    boolean conspicuous() {
        return match.size() > 3.8 * background.mean + CLEAR_SIZE_UV;
    }

    /** Describes a lead, unless it is silent there. */
    static Optional<CandidateFeatures> of(Envelopes frames, int lead, Moment moment, ShapeMemory shapes) {
        long frame = moment.frame;
        try (Scratch scratch = Scratch.open()) {
            int at = Envelopes.HISTORY;
            int ahead = (int) (moment.seen - frame);
            double[] envelope = scratch.array();
            frames.envelope(lead).read(frame - at, envelope, at + ahead);
            double size = Vectors.largestSize(envelope, at - 2, at + 3);
            if (size < SILENT_UV) {
                return Optional.empty();
            }
            double[] x = scratch.array();
            frames.smooth(lead).read(frame - SHAPE_BEFORE, x, SHAPE_BEFORE + KNOTS[KNOTS.length - 1] + 1);
            Features features = new Features(COUNT);
            ShapeMemory.Match match =
                    shapes.match(ShapeMemory.curvature(x, SHAPE_BEFORE, new double[2 * ShapeMemory.REACH + 1]), size);
            shapes.describe(match, features);
            addWaveform(x, match, features);
            addNear(envelope, size, features);
            int past = (int) Math.min(at, frame);
            Recurrence recurrence = new Recurrence(frames.smooth(lead), moment, match);
            addNeighbours(envelope, recurrence, features);
            Background background = addFar(envelope, size, past, ahead, recurrence, features);
            recurrence.describe(envelope, at, past, ahead, features);
            long from = frames.sampleAt((double) (frame - CORE_FRAMES));
            long to = frames.sampleAt((double) (frame + CORE_FRAMES));
            double range = Vectors.range(scratch.copyOf(frames.samples(lead), from, to), 0, (int) (to - from));
            double[] near = scratch.array();
            System.arraycopy(x, SHAPE_BEFORE - CORE_FRAMES, near, 0, 2 * CORE_FRAMES + 1);
            double smoothRange = Vectors.range(near, 0, 2 * CORE_FRAMES + 1);
            features.addRatio(range, smoothRange);
            features.addRatio(Math.min(range, 2 * TALL_P_WAVE_UV), TALL_P_WAVE_UV);
            features.addRatio(Math.min(size, CLEAR_SIZE_UV), CLEAR_SIZE_UV);
            features.add(Math.min(moment.sinceBeat, 50) / 50.0);
            features.add(Math.min(moment.sinceBeat, 400) / 400.0);
            features.add(Math.min(frame, 40) / 40.0);
            features.add((double) Math.min(moment.left, LOOK_AHEAD) / LOOK_AHEAD);
            return Optional.of(new CandidateFeatures(
                    shapes.quality(lead, match, background.mean),
                    features.values(),
                    match,
                    background,
                    range,
                    range / smoothRange));
        }
    }

    private static void addWaveform(double[] x, ShapeMemory.Match match, Features features) {
        double skew = 0;
        for (int i = ShapeMemory.REACH - 3; i <= ShapeMemory.REACH + 3; i++) {
            skew += match.curvature()[i] * match.curvature()[i] * match.curvature()[i];
        }
        double sign = skew < 0 ? -1 : 1;
        for (int i = 1; i < KNOTS.length; i++) {
            features.addSquashed(sign * (x[SHAPE_BEFORE + KNOTS[i]] - x[SHAPE_BEFORE + KNOTS[i - 1]]), match.size());
        }
        features.addRatio(match.norm(), 3 * match.size());
    }

    private static void addNear(double[] envelope, double size, Features features) {
        int at = Envelopes.HISTORY;
        for (int i = 1; i < NEAR_BAND_FRAMES.length; i++) {
            features.addRatio(
                    Vectors.largestSize(envelope, at + NEAR_BAND_FRAMES[i - 1], at + NEAR_BAND_FRAMES[i]), size);
            features.addRatio(
                    Vectors.largestSize(envelope, at - NEAR_BAND_FRAMES[i] + 1, at - NEAR_BAND_FRAMES[i - 1] + 1),
                    size);
        }
        double before = 0;
        double after = 0;
        for (int i = NEAR_BAND_FRAMES[0]; i <= LOOK_AHEAD; i++) {
            before += envelope[at - i];
            after += envelope[at + i];
        }
        features.addRatio(before / (LOOK_AHEAD + 1 - NEAR_BAND_FRAMES[0]), size);
        features.addRatio(after / (LOOK_AHEAD + 1 - NEAR_BAND_FRAMES[0]), size);
    }

    /** At a high rate, the beats before and after lie this near. */
    private static void addNeighbours(double[] envelope, Recurrence recurrence, Features features) {
        int at = Envelopes.HISTORY;
        for (int side = -1; side <= 1; side += 2) {
            int top = side * NEAREST_BEAT_FRAMES;
            int last = side < 0 ? LOOK_AHEAD : LOOK_AHEAD + Envelopes.ENVELOPE_DELAY - Recurrence.REACH;
            for (int i = NEAREST_BEAT_FRAMES; i <= last; i += 2) {
                top = envelope[at + side * i] > envelope[at + top] ? side * i : top;
            }
            recurrence.compare(top, envelope[at + top], features);
        }
    }

    private static Background addFar(
            double[] envelope, double size, int past, int ahead, Recurrence recurrence, Features features) {
        int at = Envelopes.HISTORY;
        double sum = 0;
        int count = 0;
        double highest = size;
        int rivals = 0;
        int quiet = 0;
        for (int i = 1; i < FAR_BAND_FRAMES.length; i++) {
            // At the start there is no past, and what follows stands in for it.
            boolean mirrored = FAR_BAND_FRAMES[i - 1] >= past && FAR_BAND_FRAMES[i - 1] < ahead;
            int from = mirrored ? at + FAR_BAND_FRAMES[i - 1] : at - Math.min(past, FAR_BAND_FRAMES[i]);
            int to = mirrored ? at + Math.min(ahead, FAR_BAND_FRAMES[i]) : at - FAR_BAND_FRAMES[i - 1];
            double peak = 0;
            int top = at;
            // The envelope is smooth enough to be read at every third frame.
            for (int j = from; j < to; j += 3) {
                double value = envelope[j];
                top = value > peak ? j : top;
                peak = value > peak ? value : peak;
                sum += value;
                count++;
                rivals += (int) (Double.doubleToRawLongBits(0.5 * size - value) >>> 63);
                quiet += (int) (Double.doubleToRawLongBits(value - 0.2 * size) >>> 63);
            }
            highest = Math.max(highest, peak);
            features.addRatio(peak, size);
            recurrence.compare(top - at, peak, features);
            if (i == 3) {
                features.addRatio(sum / Math.max(1, count), size);
            }
        }
        features.addRatio(sum / Math.max(1, count), size);
        features.add((double) rivals / Math.max(1, count));
        features.add((double) quiet / Math.max(1, count));
        return new Background(sum / Math.max(1, count), highest);
    }
}
