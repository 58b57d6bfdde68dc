package org.isoline.dsp.measurements;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.cluster.AveragingWindow;
import org.isoline.dsp.cluster.BeatCluster;
import org.isoline.dsp.cluster.BeatClusters;
import org.isoline.dsp.cluster.SampleSource;
import org.isoline.dsp.cluster.TemplateGeometry;
import org.isoline.dsp.frontend.RhythmSignal;
import org.isoline.dsp.leads.LeadQuality;
import org.isoline.dsp.leads.Repeatability;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;

/**
 * The shapes of one lead's beats, and which of them is the patient's own. Each lead clusters alone, so that noise in one
 * does not scatter the beats of the others.
 */
final class LeadShapes implements Stateful {
    static final int FEATURES = 60;

    private static final Layout ONE_LEAD = new Layout(RhythmSignal.RATE_HZ, 1, Mains.AUTO);
    private static final TemplateGeometry GEOMETRY =
            new TemplateGeometry(Waveform.REACH, Waveform.REACH + 1, 0, 4, 0, 0);
    private static final AveragingWindow WINDOW = new AveragingWindow(AveragingWindow.Kind.EXPONENTIAL, 16);
    private static final int CLUSTERS = 6;
    private static final int MARGIN = GEOMETRY.mostShift() + 3;
    private static final int[] SAMPLED = {-12, -9, -7, -5, -3, -1, 1, 3, 5, 7, 10, 14, 20, 27};

    private static final double FADING = 0.03;
    private static final double TAKEOVER_RATIO = 1.2;
    private static final double FAST_RR_MS = 600;
    private static final double WIDER_MS = 15;
    private static final double USUAL_GAIN = 0.1;

    private final BeatClusters clusters = new BeatClusters(WINDOW, CLUSTERS, ONE_LEAD, GEOMETRY);
    private final List<ShapeRecord> records = new ArrayList<>();

    /** A copy, since noise can push the dominant shape's cluster out. */
    private final Waveform dominant = new Waveform();

    private final Waveform previous = new Waveform();
    private final Repeatability repeatability = new Repeatability();
    private int dominantId = -1;
    private double previousLikeness = 1;

    private double usualPLikeness;
    private double usualNoise;
    private double usualSize;

    /**
     * One beat in this lead.
     *
     * @param likeness its correlation with the dominant beat
     * @param repeatability that of this lead's beats
     */
    @SuppressWarnings("ArrayRecordComponent")
    record View(
            float[] features,
            double likeness,

            double repeatability,
            LeadQuality quality,
            double pLikeness,
            double pLikenessToPrevious,
            double pSizeRatio) {}

    /** Learns the beat at this frame, and describes it. Empty if the lead is missing there. */
    Optional<View> take(
            RhythmSignal signal,
            int lead,
            long r,
            OptionalLong nextR,
            long limit,
            BeatTiming timing,
            int sharedFeatures,
            Consumer<Features> shared) {
        try (Scratch scratch = Scratch.open()) {
            int n = Waveform.LENGTH + 2 * MARGIN;
            long first = r - Waveform.REACH - MARGIN;
            double[] x = signal.read(scratch, lead, first, first + n, limit);
            if (Double.isNaN(Vectors.sum(x, n))) {
                return Optional.empty();
            }
            BeatClusters.Match match = clusters.classify(sourceOf(x, first), r);
            Waveform beat = levelled(shifted(scratch, x, MARGIN + match.shift()));
            BeatCluster cluster = clusters.shape(match.shapeId());
            cluster.mean()
                    .add(
                            GEOMETRY.rIndex() - Waveform.REACH,
                            new double[][] {beat.frames},
                            Waveform.LENGTH,
                            new double[1]);
            Waveform mean = new Waveform();
            Arrays.setAll(mean.frames, i -> cluster.mean().mean(0, GEOMETRY.rIndex() - Waveform.REACH + i));
            ShapeRecord record = learn(match.shapeId(), timing);
            if (record.beats == 1 && record.id == dominantId) {
                dominant.set(mean);
            }
            Optional<Waveform> next = nextR.stream()
                    .mapToObj(at -> signal.read(scratch, lead, at - Waveform.REACH, at + Waveform.REACH + 1, limit))
                    .filter(frames -> !Double.isNaN(Vectors.sum(frames, Waveform.LENGTH)))
                    .map(LeadShapes::levelled)
                    .findAny();
            Features features = new Features(FEATURES + sharedFeatures);
            shared.accept(features);
            View view = describe(features, lead, beat, mean, next.orElse(dominant), record, timing);
            if (record.id == dominantId) {
                dominant.set(mean);
            }
            previous.set(beat);
            return Optional.of(view);
        }
    }

    private ShapeRecord learn(int id, BeatTiming timing) {
        records.removeIf(
                old -> old.id != dominantId && clusters.shapes().stream().noneMatch(kept -> kept.id() == old.id));
        ShapeRecord record = recordOf(id);
        record.add(timing);
        dominantId = dominantId < 0 ? id : dominantId;
        ShapeRecord own = recordOf(dominantId);
        // However long a ventricular tachycardia lasts, it must not become the patient's own beat.
        boolean suspect = timing.usualMs() < FAST_RR_MS && record.widthMs > own.widthMs + WIDER_MS && own.beats >= 8;
        double evidence = suspect ? 0 : record.normality();
        // The old evidence fades only as fast as the new beats are normal.
        double kept = 1 - FADING * Math.min(1, evidence / own.normality());
        for (ShapeRecord each : records) {
            each.support *= kept;
            each.share *= 1 - FADING;
        }
        record.support += evidence;
        record.share += FADING;
        if (record.support > TAKEOVER_RATIO * own.support && record.beats > 1) {
            dominantId = id;
        }
        return record;
    }

    private ShapeRecord recordOf(int id) {
        for (ShapeRecord record : records) {
            if (record.id == id) {
                return record;
            }
        }
        ShapeRecord record = new ShapeRecord();
        record.id = id;
        records.add(record);
        return record;
    }

    private View describe(
            Features features,
            int lead,
            Waveform beat,
            Waveform mean,
            Waveform next,
            ShapeRecord record,
            BeatTiming timing) {
        double size = beat.size();
        double sign = beat.sign();
        for (int offset : SAMPLED) {
            features.addSquashed(sign * beat.at(offset), size / 2);
        }
        beat.describe(features);
        mean.describe(features);
        dominant.describe(features);

        Waveform.Fit toDominant = beat.qrsFit(dominant);
        Waveform.Fit meanToDominant = mean.qrsFit(dominant);
        addLikeness(features, toDominant.correlation());
        addLikeness(features, beat.qrsAndTFit(dominant, toDominant.lag()).correlation());
        addLikeness(features, meanToDominant.correlation());
        addLikeness(features, mean.qrsAndTFit(dominant, meanToDominant.lag()).correlation());
        addLikeness(features, beat.qrsAndTFit(mean, 0).correlation());
        addLikeness(features, beat.qrsFit(previous).correlation());
        addLikeness(features, beat.qrsFit(next).correlation());
        addLikeness(features, next.qrsFit(dominant).correlation());
        addLikeness(features, previousLikeness);
        addLikeness(features, repeatability.value());
        features.addRatio(toDominant.gain() * toDominant.gain(), 1);
        features.addRatio(meanToDominant.gain() * meanToDominant.gain(), 1);

        Waveform.Fit p = beat.pFit(dominant);
        double pToPrevious = beat.pFit(previous).correlation();
        double pSizeRatio = dominant.pSize() / dominant.size();
        features.add(p.correlation());
        features.addRatio(p.gain() * p.gain(), 1);
        features.add(pToPrevious);
        features.add(beat.pFit(mean).correlation());
        features.add(mean.pFit(dominant).correlation());
        features.add(usualPLikeness);
        features.addRatio(10 * pSizeRatio, 1);

        double noise = beat.noise();
        usualNoise = usualNoise == 0 ? noise : usualNoise;
        usualSize = usualSize == 0 ? size : usualSize;
        features.addRatio(40 * noise, size);
        features.addRatio(noise * noise, usualNoise * usualNoise);
        features.addRatio(size * size, usualSize * usualSize);
        features.addSquashed(size, 200);

        ShapeRecord own = recordOf(dominantId);
        features.add(record.id == dominantId ? 1 : 0);
        features.addSquashed(record.beats - 1, 4);
        features.add(2 * record.share - 1);
        features.add(2 * own.share - 1);
        features.add(2 * record.prematurity);
        features.add(2 * own.prematurity);
        features.addSquashed(own.beats - 1, 6);
        features.addSquashed(record.widthMs - 110, 40);
        features.addSquashed(own.widthMs - 110, 40);
        features.addSquashed(record.widthMs - own.widthMs, 30);
        features.addSquashed(timing.widthMs() - own.widthMs, 30);

        previousLikeness = toDominant.correlation();
        double repeated = record.beats > 2 ? beat.qrsFit(mean).correlation() : 0.5;
        repeatability.add(repeated);
        usualNoise += USUAL_GAIN / 2 * (Math.min(noise, 2 * usualNoise) - usualNoise);
        if (record.id == dominantId) {
            usualPLikeness += USUAL_GAIN * (p.correlation() - usualPLikeness);
            usualSize += 2 * USUAL_GAIN * (size - usualSize);
        }
        return new View(
                features.values(),
                toDominant.correlation(),
                repeatability.value(),
                LeadQuality.of(lead, size, noise).with(repeatability, repeated).among(usualSize),
                p.correlation(),
                pToPrevious,
                pSizeRatio);
    }

    /** Most correlations lie near 1, so that end is stretched. */
    private static void addLikeness(Features features, double correlation) {
        features.addRatio(0.01, (1.005 - correlation) * (1.005 - correlation));
    }

    /** By a cubic through four frames, which is enough for so smooth a signal, and far cheaper than a sinc. */
    private static double[] shifted(Scratch scratch, double[] x, double from) {
        int whole = (int) from;
        double t = from - whole;
        double before = -t * (1 - t) * (2 - t) / 6;
        double left = (1 + t) * (1 - t) * (2 - t) / 2;
        double right = (1 + t) * t * (2 - t) / 2;
        double after = -(1 + t) * t * (1 - t) / 6;
        double[] y = scratch.array(Waveform.LENGTH);
        for (int i = 0; i < Waveform.LENGTH; i++) {
            y[i] = before * x[whole + i - 1]
                    + left * x[whole + i]
                    + right * x[whole + i + 1]
                    + after * x[whole + i + 2];
        }
        return y;
    }

    /** With the PQ segment at zero. */
    private static Waveform levelled(double[] frames) {
        Waveform beat = new Waveform();
        double level = Vectors.median(frames, Waveform.REACH - 13, Waveform.REACH - 6);
        for (int i = 0; i < Waveform.LENGTH; i++) {
            beat.frames[i] = frames[i] - level;
        }
        return beat;
    }

    private static SampleSource sourceOf(double[] x, long first) {
        return new SampleSource() {
            @Override
            public int leadCount() {
                return 1;
            }

            @Override
            public double[] read(Scratch scratch, int lead, long from, long to) {
                double[] part = scratch.array((int) (to - from));
                System.arraycopy(x, (int) (from - first), part, 0, (int) (to - from));
                return part;
            }
        };
    }

    @Override
    public void persist(State state) {
        state.parts(clusters, dominant, previous, repeatability);
        state.eachPart(records, ShapeRecord::new);
        dominantId = state.number(dominantId);
        previousLikeness = state.number(previousLikeness);

        usualPLikeness = state.number(usualPLikeness);
        usualNoise = state.number(usualNoise);
        usualSize = state.number(usualSize);
    }
}
