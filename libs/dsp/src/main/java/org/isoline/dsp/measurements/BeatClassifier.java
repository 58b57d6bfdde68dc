package org.isoline.dsp.measurements;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.beats.Beats;
import org.isoline.dsp.frontend.RhythmSignal;
import org.isoline.dsp.leads.LeadChoice;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.rhythm.RhythmModels;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/** Classifies each beat by its shape in the clearest leads, against the patient's own, and by its timing. */
final class BeatClassifier implements Stateful {
    private static final List<BeatClass> OUTPUTS =
            List.of(BeatClass.N, BeatClass.S, BeatClass.V, BeatClass.F, BeatClass.Q);
    private static final int MOST_JUDGED_LEADS = 4;
    private static final double LIKELY = 0.5;

    /** An early beat of another shape is far more often ventricular than the network's aberrant examples make it seem. */
    private static final double VENTRICULAR_PREFERENCE = 10;

    /** The two networks err in different ways: this one at fast rates and in noise, and that of the frames on odd shapes. */
    private static final double FRAMES_WEIGHT = 0.35;
    /** The joint log odds from which a beat is ventricular. */
    private static final double VENTRICULAR_LOG_ODDS = -0.9;

    /** The frames are more doubtful of the beats in a run than of lone ones. */
    private static final double RUN_ALLOWANCE = 0.5;

    private static final double NO_COMPLEX_LOG_ODDS = -1.5;

    private static final double UNKNOWN_WIDTH_MS = 110;
    private static final double ORDINARY_RR_MS = 380;
    private static final double SAME_SHAPE_CORRELATION = 0.85;
    private static final double OTHER_SHAPE_CORRELATION = 0.7;
    private static final double REPEATABLE = 0.65;

    final BeatHistory history = new BeatHistory();
    private final Prematurity prematurity = new Prematurity();
    private final RhythmSignal signal;
    private final Layout layout;
    private final LeadShapes[] shapes;

    BeatClassifier(RhythmSignal signal, Layout layout) {
        this.signal = signal;
        this.layout = layout;
        shapes = Stream.generate(LeadShapes::new).limit(layout.leadCount()).toArray(LeadShapes[]::new);
    }

    /**
     * Empty if every lead is missing around the beat.
     *
     * @param complexOdds the frames' log odds that there is a QRS complex at all, or NaN
     * @param framesOdds theirs that it is a ventricular one, or NaN
     */
    Optional<Classification> classify(
            Beats.Complete beat,
            TEnd marks,
            boolean paced,
            double complexOdds,
            double framesOdds,
            RhythmModels models) {
        long limit = signal.completeAt(beat.seenUntil());
        BeatTiming timing = timingOf(beat, marks);
        List<LeadShapes.View> clearest =
                LeadChoice.best(look(beat, limit, timing), MOST_JUDGED_LEADS, LeadShapes.View::quality);
        if (clearest.isEmpty()) {
            return Optional.empty();
        }
        double[] p = Softmax.of(models.beat(
                marks.rSample(),
                clearest.stream().map(LeadShapes.View::features).toList()));
        boolean dominant = clearest.get(0).likeness() > SAME_SHAPE_CORRELATION
                && clearest.stream()
                        .noneMatch(
                                view -> view.repeatability() > REPEATABLE && view.likeness() < OTHER_SHAPE_CORRELATION);

        BeatClass likeliest = likeliest(p);
        double own = Math.max(likeliest == BeatClass.V ? LIKELY : 0, p[OUTPUTS.indexOf(BeatClass.V)]);
        double odds = StrictMath.log((own + 1e-3) / (1 + 1e-3 - own));
        odds += Double.isNaN(framesOdds) ? 0 : FRAMES_WEIGHT * (framesOdds - odds);
        // A swing of the baseline is as wide and as unlike the patient's beat as a ventricular one.
        boolean swing = odds > VENTRICULAR_LOG_ODDS && complexOdds < NO_COMPLEX_LOG_ODDS;
        BeatClass beatClass = paced ? BeatClass.P : withEvidence(swing ? BeatClass.Q : likeliest, odds, p, timing);
        boolean conducted = dominant && !paced && beatClass != BeatClass.V && beatClass != BeatClass.F;
        if (beat.rWave().rrMs().isPresent()) {
            remember(timing, clearest, conducted);
        }
        return Optional.of(new Classification(
                beatClass,
                odds + RUN_ALLOWANCE,
                conducted,
                dominant && timing.rrMs() > ORDINARY_RR_MS && beatClass != BeatClass.V && beatClass != BeatClass.Q,
                limit));
    }

    private BeatClass withEvidence(BeatClass likeliest, double ventricularOdds, double[] p, BeatTiming timing) {
        if (likeliest == BeatClass.Q || likeliest == BeatClass.F || ventricularOdds > VENTRICULAR_LOG_ODDS) {
            prematurity.interrupt(likeliest == BeatClass.Q);
            return likeliest == BeatClass.Q || (likeliest == BeatClass.F && ventricularOdds < 0)
                    ? likeliest
                    : BeatClass.V;
        }
        boolean suspect =
                p[OUTPUTS.indexOf(BeatClass.S)] + p[OUTPUTS.indexOf(BeatClass.V)] > p[OUTPUTS.indexOf(BeatClass.N)];
        return prematurity.isEctopic(timing, suspect) ? BeatClass.S : BeatClass.N;
    }

    private BeatTiming timingOf(Beats.Complete beat, TEnd marks) {
        return history.timing(
                beat.rWave().rrMs(),
                beat.nextR().stream()
                        .mapToDouble(next -> layout.milliseconds((double) (next - marks.rSample())))
                        .findAny(),
                QrsWidth.milliseconds(marks, layout).orElse(UNKNOWN_WIDTH_MS),
                beat.rWave().quality());
    }

    private List<LeadShapes.View> look(Beats.Complete beat, long limit, BeatTiming timing) {
        long frame = Math.round(signal.frameAt(beat.rWave().rSample()));
        OptionalLong nextFrame = beat.nextR().stream()
                .map(next -> Math.round(signal.frameAt(next)))
                .findAny();
        Consumer<Features> shared = history.describeTiming(timing);
        return IntStream.range(0, shapes.length)
                .mapToObj(lead -> shapes[lead].take(
                        signal, lead, frame, nextFrame, limit, timing, BeatHistory.TIMING_FEATURES, shared))
                .flatMap(Optional::stream)
                .toList();
    }

    private static BeatClass likeliest(double[] p) {
        int best = 0;
        for (int i = 1; i < p.length; i++) {
            best = p[i] > p[best] ? i : best;
        }
        return OUTPUTS.get(best) == BeatClass.S && VENTRICULAR_PREFERENCE * p[OUTPUTS.indexOf(BeatClass.V)] > p[best]
                ? BeatClass.V
                : OUTPUTS.get(best);
    }

    private void remember(BeatTiming timing, List<LeadShapes.View> leads, boolean conducted) {
        history.add(
                timing,
                conducted,
                leads.stream().mapToDouble(LeadShapes.View::pLikeness).max().orElseThrow(),
                leads.stream()
                        .mapToDouble(LeadShapes.View::pLikenessToPrevious)
                        .max()
                        .orElseThrow(),
                leads.get(0).pSizeRatio());
    }

    @Override
    public void persist(State state) {
        state.parts(history, prematurity);
        state.parts(shapes);
    }
}
