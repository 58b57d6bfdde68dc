package org.isoline.dsp.measurements;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.beats.Beats;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.delineation.BeatWindow;
import org.isoline.dsp.delineation.Delineation;
import org.isoline.dsp.delineation.PWaveLocator;
import org.isoline.dsp.delineation.TEndLocator;
import org.isoline.dsp.frames.Patterns;
import org.isoline.dsp.frames.WaveFrames;
import org.isoline.dsp.frontend.FrontEnd;
import org.isoline.dsp.network.FrameWave;
import org.isoline.dsp.network.RhythmPattern;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.pacing.PacedBeats;
import org.isoline.dsp.rhythm.RhythmModels;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Measures each beat that is complete: first its waves, then its class, and if it is a normal one its ST level. */
public final class Measurements implements Stateful {
    /** How much signal before its R a beat needs. */
    public static final double BEFORE_R_SECONDS = PWaveLocator.BEFORE_R_SECONDS;

    private static final double SURELY_NO_ECG = 0.7;
    private static final double CLEAR_LOG_ODDS = 5;

    private final FrontEnd signal;
    private final WaveFrames frames;
    private final Layout layout;
    private final Delineation delineation;
    private final PacedBeats pacedBeats;
    private final BeatClassifier classifier;
    private final StMeter st;

    /** The borders of a beat's waves, and whether it answers a pacing pulse. Its class is still unknown. */
    public record Waves(TEnd marks, boolean paced) {}

    public Measurements(FrontEnd signal, WaveFrames frames, Optional<TEndLocator> locator, Layout layout) {
        this.frames = frames;
        this.signal = signal;
        this.layout = layout;
        delineation = new Delineation(locator, layout);
        pacedBeats = new PacedBeats(layout);
        classifier = new BeatClassifier(signal.resampled(), layout);
        st = new StMeter(layout.leadCount());
    }

    /** Whether this is something else that repeats, such as a calibration pulse or a pulse wave. */
    public boolean isNoEcg(Beats.Complete beat) {
        return complexOdds(beat) < 0 && frames.patterns(beat.seenUntil()).of(RhythmPattern.NO_ECG) > SURELY_NO_ECG;
    }

    private double complexOdds(Beats.Complete beat) {
        return frames.complexOdds(beat.rWave().rSample(), beat.seenUntil());
    }

    private double ventricularOdds(Beats.Complete beat) {
        long r = beat.rWave().rSample();
        return frames.highest(FrameWave.VENTRICULAR, r, r, beat.seenUntil());
    }

    public Waves delineate(Beats.Complete beat) {
        RWave rWave = beat.rWave();
        long from = Math.max(signal.start(), rWave.rSample() - layout.samples(BEFORE_R_SECONDS));
        int length = (int) (beat.windowEnd() - from);
        OptionalInt next = beat.nextR().stream().mapToInt(r -> (int) (r - from)).findAny();
        try (Scratch scratch = Scratch.open()) {
            double[][] leads = new double[layout.leadCount()][];
            Arrays.setAll(leads, lead -> scratch.array(length));
            signal.read(from, leads, length);
            BeatWindow window = new BeatWindow(
                    leads,
                    length,
                    (int) (rWave.rSample() - from),
                    rWave.rrMs(),
                    next,
                    frames.odds(scratch, from, beat.windowEnd(), beat.seenUntil()));
            // The detector takes large flutter waves for noise, where the frames are still sure of each complex.
            double sureness = Softmax.probability(complexOdds(beat) - CLEAR_LOG_ODDS);
            Patterns patterns = frames.patterns(beat.seenUntil());
            double quality =
                    (sureness > rWave.quality() ? sureness : rWave.quality()) - patterns.of(RhythmPattern.NO_ECG) / 2;
            TEnd marks = delineation.measure(window, from, quality);
            List<Long> pulses = signal.pulses(from, rWave.rSample() + 1);
            double pacedPattern = ventricularOdds(beat) > 1 ? 0 : patterns.of(RhythmPattern.PACED);
            return new Waves(
                    marks, pacedBeats.isPaced(new Beat(rWave, marks), pulses, pacedPattern, leads, length, from));
        }
    }

    /** Learns the beat's shape too, and adds it to the {@link #history}. Empty if every lead is missing around it. */
    public Optional<Classification> classify(Beats.Complete beat, Waves waves, RhythmModels models) {
        return classifier.classify(beat, waves.marks, waves.paced, complexOdds(beat), ventricularOdds(beat), models);
    }

    public BeatHistory history() {
        return classifier.history;
    }

    /** Takes a beat with its final class. */
    public void addToSt(TEnd marks, Classification classification) {
        if ((marks.beatClass() == BeatClass.N || (marks.beatClass() == BeatClass.S && classification.conducted()))
                && marks.qrsOnsetSample().isPresent()
                && marks.qrsEndSample().isPresent()) {
            long r = marks.rSample();
            st.add(
                    signal.resampled(),
                    signal.resampled().frameAt(r),
                    classification.frameLimit(),
                    (marks.qrsOnsetSample().getAsLong() - r) / layout.rateHz(),
                    (marks.qrsEndSample().getAsLong() - r) / layout.rateHz());
        }
    }

    public StLevels st(long sample) {
        return st.levels(signal.resampled().frameAt(sample));
    }

    @Override
    public void persist(State state) {
        state.parts(delineation, pacedBeats, classifier, st);
    }
}
