package org.isoline.dsp.rhythm;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.detection.BeatClassifier;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * The rhythm step. It gives each beat its class, and judges the signal once a second. Each second is judged after the
 * beats before it and before those after it, whoever asks first, so the chunking cannot show.
 */
final class RhythmAnalyser implements BeatClassifier, Stateful {
    private static final List<BeatClass> OUTPUTS =
            List.of(BeatClass.N, BeatClass.S, BeatClass.V, BeatClass.F, BeatClass.Q);
    private static final int MOST_JUDGED_LEADS = 4;
    private static final double LIKELY = 0.5;

    /** An early beat of another shape is far more often ventricular than the network's aberrant examples make it seem. */
    private static final double VENTRICULAR_PREFERENCE = 10;

    private static final double FAST_RR_MS = 340;
    private static final double NARROW_MS = 90;
    private static final double SURE_QUALITY = 0.7;

    private static final double UNKNOWN_WIDTH_MS = 110;
    private static final double SAME_SHAPE_CORRELATION = 0.85;
    private static final double OTHER_SHAPE_CORRELATION = 0.7;
    private static final double RELIABLE_CORRELATION = 0.85;
    private static final double ST_SHAPE_CORRELATION = 0.7;

    // The network is not asked while beats of the dominant shape keep coming at an ordinary rate.
    private static final double ORDINARY_RR_MS = 380;
    private static final double LONGEST_ORDINARY_GAP_SECONDS = 2;
    private static final double ORDINARY_AFTER_SECONDS = 2;

    private final RhythmModels models;
    private final RhythmSignal signal;
    private final Layout layout;
    private final LeadShapes[] shapes;

    private final FibrillationDetector ventricular = new FibrillationDetector();
    private final AtrialFibrillationDetector atrial;
    private final StMeter st;

    private final Deque<Findings> findings = new ArrayDeque<>();
    private long nextWindowEnd = WindowClassifier.FRAMES;
    private long lastOrdinary = Long.MIN_VALUE / 2;
    private long lastSuspect = Long.MIN_VALUE / 2;
    private boolean previousOrdinary;

    RhythmAnalyser(RhythmModels models, RhythmSignal signal, Layout layout) {
        this.models = models;
        this.signal = signal;
        this.layout = layout;
        shapes = Stream.generate(LeadShapes::new).limit(layout.leadCount()).toArray(LeadShapes[]::new);
        atrial = new AtrialFibrillationDetector(models);
        st = new StMeter(layout.leadCount());
    }

    /** Hands over the findings from before this sample. All beats before it must have been classified. */
    void takeBefore(long sample, Consumer<Findings> taker) {
        judgeWindowsBefore(sample);

        while (!findings.isEmpty() && findings.getFirst().sample() < sample) {
            taker.accept(findings.removeFirst());
        }
    }

    @Override
    public TEnd classify(Beat beat, boolean paced, OptionalLong nextR, long seenUntil) {
        long r = beat.rSample();
        TEnd marks = beat.tEnd();
        if (!signal.started() || signal.frameAt(r) < 0) {
            return marks;
        }
        judgeWindowsBefore(r + 1);
        if (ventricular.fibrillating()) {
            return TEnd.missing(r, TEnd.Reason.NOISE);
        }
        long limit = signal.completeAt(seenUntil);
        BeatTiming timing = timingOf(beat, nextR);
        List<Optional<LeadShapes.View>> views = look(r, nextR, limit, timing);
        List<LeadShapes.View> clearest = views.stream()
                .flatMap(Optional::stream)
                .sorted(Comparator.comparingDouble(view -> -view.reliability()))
                .limit(MOST_JUDGED_LEADS)
                .toList();
        if (clearest.isEmpty()) {
            return marks;
        }
        double[] p = Softmax.of(
                models.beat(r, clearest.stream().map(LeadShapes.View::features).toList()));
        boolean dominant = clearest.get(0).likeness() > SAME_SHAPE_CORRELATION
                && clearest.stream()
                        .noneMatch(view ->
                                view.reliability() > RELIABLE_CORRELATION && view.likeness() < OTHER_SHAPE_CORRELATION);

        if (dominant && isFastAndNarrow(beat, timing)) {
            Arrays.setAll(p, i -> OUTPUTS.get(i) == BeatClass.N ? 1 : 0);
        }
        followAtria(
                beat,
                timing,
                clearest,
                dominant && !paced && p[OUTPUTS.indexOf(BeatClass.V)] + p[OUTPUTS.indexOf(BeatClass.F)] < LIKELY);
        BeatClass beatClass = paced ? BeatClass.P : likeliest(p);
        noteWhetherOrdinary(
                r, dominant && timing.rrMs() > ORDINARY_RR_MS && beatClass != BeatClass.V && beatClass != BeatClass.Q);
        if (beatClass == BeatClass.N) {
            addToSt(marks, views, limit);
        }
        double ventricularProbability = Math.max(1e-3, Math.min(1 - 1e-3, p[OUTPUTS.indexOf(BeatClass.V)]));
        note(r, StrictMath.log(ventricularProbability / (1 - ventricularProbability)));
        boolean hasNoPWave = beatClass == BeatClass.V || atrial.fibrillating();
        return new TEnd(
                r,
                marks.qrsOnsetSample(),
                marks.qrsEndSample(),
                marks.outcome(),
                hasNoPWave ? Optional.empty() : marks.pWave(),
                beatClass);
    }

    private BeatTiming timingOf(Beat beat, OptionalLong nextR) {
        TEnd marks = beat.tEnd();
        return atrial.history()
                .timing(
                        beat.rWave().rrMs(),
                        nextR.isPresent()
                                ? OptionalDouble.of(layout.milliseconds((double) (nextR.getAsLong() - beat.rSample())))
                                : OptionalDouble.empty(),
                        QrsWidth.milliseconds(marks, layout).orElse(UNKNOWN_WIDTH_MS),
                        beat.rWave().quality());
    }

    private List<Optional<LeadShapes.View>> look(long r, OptionalLong nextR, long limit, BeatTiming timing) {
        long frame = Math.round(signal.frameAt(r));
        OptionalLong nextFrame =
                nextR.isPresent() ? OptionalLong.of(Math.round(signal.frameAt(nextR.getAsLong()))) : nextR;
        Consumer<Features> shared = atrial.history().describeTiming(timing);
        return IntStream.range(0, shapes.length)
                .mapToObj(lead -> shapes[lead].take(
                        signal, lead, frame, nextFrame, limit, timing, BeatHistory.TIMING_FEATURES, shared))
                .toList();
    }

    /** The network has seen adults only, and takes an infant's beats for ventricular ones or for artefacts. */
    private static boolean isFastAndNarrow(Beat beat, BeatTiming timing) {
        return timing.rrMs() < FAST_RR_MS
                && timing.widthMs() < NARROW_MS
                && beat.rWave().quality() > SURE_QUALITY;
    }

    private BeatClass likeliest(double[] p) {
        int best = 0;
        for (int i = 1; i < p.length; i++) {
            best = p[i] > p[best] ? i : best;
        }
        if (OUTPUTS.get(best) == BeatClass.S && VENTRICULAR_PREFERENCE * p[OUTPUTS.indexOf(BeatClass.V)] > p[best]) {
            return BeatClass.V;
        }
        // Every interval is irregular in atrial fibrillation, and no beat is early.
        return OUTPUTS.get(best) == BeatClass.S && atrial.fibrillating() ? BeatClass.N : OUTPUTS.get(best);
    }

    private void followAtria(Beat beat, BeatTiming timing, List<LeadShapes.View> leads, boolean conducted) {
        if (beat.rWave().rrMs().isEmpty()) {
            return;
        }
        atrial.history()
                .add(
                        timing,
                        conducted,
                        leads.stream()
                                .mapToDouble(LeadShapes.View::pLikeness)
                                .max()
                                .orElseThrow(),
                        leads.stream()
                                .mapToDouble(LeadShapes.View::pLikenessToPrevious)
                                .max()
                                .orElseThrow(),
                        leads.get(0).pSizeRatio());
        if (conducted) {
            atrial.notePWave(beat.tEnd().pWave().isPresent());
        }
        atrial.judge(beat.rSample());
    }

    private void addToSt(TEnd marks, List<Optional<LeadShapes.View>> views, long limit) {
        if (marks.qrsOnsetSample().isPresent() && marks.qrsEndSample().isPresent()) {
            boolean[] usable = new boolean[views.size()];
            for (int lead = 0; lead < usable.length; lead++) {
                usable[lead] = views.get(lead)
                        .filter(view -> view.reliability() > ST_SHAPE_CORRELATION)
                        .isPresent();
            }
            long r = marks.rSample();
            st.add(
                    signal,
                    signal.frameAt(r),
                    limit,
                    (marks.qrsOnsetSample().getAsLong() - r) / layout.rateHz(),
                    (marks.qrsEndSample().getAsLong() - r) / layout.rateHz(),
                    usable);
        }
    }

    /** One odd beat among ordinary ones is an ectopic beat, and no cause to look at the signal. */
    private void noteWhetherOrdinary(long r, boolean ordinary) {
        lastOrdinary = ordinary ? r : lastOrdinary;
        lastSuspect = ordinary || previousOrdinary ? lastSuspect : r;
        previousOrdinary = ordinary;
    }

    private void judgeWindowsBefore(long sample) {
        while (signal.started() && signal.sampleCompleting(nextWindowEnd) < sample) {
            long now = signal.sampleCompleting(nextWindowEnd);
            boolean explained = now - lastOrdinary < LONGEST_ORDINARY_GAP_SECONDS * layout.rateHz()
                    && now - lastSuspect > ORDINARY_AFTER_SECONDS * layout.rateHz()
                    && !ventricular.suspicious();
            ventricular.add(
                    explained
                            ? WindowClassifier.Verdict.ORDINARY
                            : WindowClassifier.judge(signal, nextWindowEnd, models));
            if (ventricular.fibrillating()) {
                atrial.reset();
            }
            note(now, Double.NaN);
            nextWindowEnd += RhythmSignal.RATE_HZ;
        }
    }

    private void note(long sample, double ventricularOdds) {
        double[] levels = new double[shapes.length];
        Arrays.setAll(levels, st::microvolts);
        findings.add(new Findings(
                sample,
                ventricular.verdict(),
                ventricular.fibrillating(),
                atrial.fibrillating(),
                ventricularOdds,
                levels));
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(shapes);
        state.parts(ventricular, atrial, st);

        state.each(
                findings,
                (s, known) -> Objects.requireNonNullElse(known, Findings.none(shapes.length))
                        .through(s));
        nextWindowEnd = state.number(nextWindowEnd);
        lastOrdinary = state.number(lastOrdinary);
        lastSuspect = state.number(lastSuspect);
        previousOrdinary = state.flag(previousOrdinary);
    }
}
