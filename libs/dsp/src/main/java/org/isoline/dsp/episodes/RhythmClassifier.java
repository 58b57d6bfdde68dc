package org.isoline.dsp.episodes;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Episode.Kind;
import org.isoline.dsp.block.RrHistory;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.frames.Patterns;
import org.isoline.dsp.measurements.Classification;
import org.isoline.dsp.measurements.QrsWidth;
import org.isoline.dsp.network.RhythmPattern;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * Names the underlying rhythm. Each beat gives every rhythm a likelihood, from the network's patterns, the P waves and
 * the intervals. A cumulative sum for each rhythm gathers the evidence for it against the present one; the first to
 * reach its threshold takes over, from the beat at which its sum began to grow.
 */
@SuppressWarnings("EnumOrdinal") // The constants are in the order of the values that they index.
final class RhythmClassifier implements Stateful {
    /** A rhythm must be likelier than this to be named. */
    private static final double UNKNOWN_LIKELIHOOD = 0.22;
    /** Keeps a single beat from deciding. */
    private static final double FLOOR = 0.04;

    private static final double SURE_LOG_ODDS = 7;
    private static final double INTERVALS_WEIGHT = 0.5;
    private static final double LEAST_FIBRILLATION = 0.3;
    private static final int BEATS_TO_TELL_FLUTTER = 20;
    private static final double FAST_RR_MS = 600;
    private static final double WIDE_MS = 120;
    private static final double SMOOTH_SHARE = 0.12;
    private static final double EVEN_SHARE = 0.03;
    private static final double DRIFT_SHARE = 0.1;
    private static final double SMOOTH_GAIN = 0.25;
    private static final int LONGEST_BREAK_BEATS = 6;
    private static final double BLOCK_MEMORY_SECONDS = 7;
    /** The patterns take about this long to show a new rhythm. */
    private static final double LAG_SECONDS = 2.5;

    private static final double SURE = 0.85;
    private static final int LAST_FOUR = 0xf;
    private static final int RECENT = 12;
    private static final int REGULARITY_BEATS = 6;
    private static final int RECENT_MASK = 0xff;

    /** The rhythms that compete, each with the evidence that it needs: log likelihood ratios times seconds. */
    private enum Candidate {
        UNKNOWN(Kind.UNKNOWN, 4),
        SINUS(Kind.SINUS, 3),
        FIBRILLATION(Kind.ATRIAL_FIBRILLATION, 7),
        FLUTTER(Kind.ATRIAL_FLUTTER, 7),
        TACHYCARDIA(Kind.SUPRAVENTRICULAR_TACHYCARDIA, 4),
        JUNCTIONAL(Kind.JUNCTIONAL, 4),
        IDIOVENTRICULAR(Kind.IDIOVENTRICULAR, 4),
        BLOCK(Kind.HIGH_DEGREE_AV_BLOCK, 3),
        PACED(Kind.PACED, 3),
        NOISE(Kind.NOISE, 5);

        static final List<Candidate> ALL = List.of(values());

        final Kind kind;
        final double threshold;

        Candidate(Kind kind, double threshold) {
            this.kind = kind;
            this.threshold = threshold;
        }

        boolean isAtrialArrhythmia() {
            return this == FIBRILLATION || this == FLUTTER;
        }
    }

    private final Layout layout;
    private final Conduction conduction;
    private final double[] sums = new double[Candidate.ALL.size()];
    private final double[] since = new double[sums.length];
    // The recent beats, and a bit for each, the newest lowest.
    private final RrHistory recent = new RrHistory(RECENT);
    private int beats;
    private int steadyBits;
    private int pacedBits;
    private Candidate present = Candidate.UNKNOWN;
    private Onset onset;
    /** The interval of the last sinus rhythm, followed for as long as it changes smoothly; otherwise 0. */
    private double sinusRrMs;

    private int beatsOffSinus;
    // The same for a fast rhythm of any kind, with the extremes that it has had.
    private double fastRrMs;
    private double shortestFastRrMs;
    private double longestFastRrMs;
    private int beatsOffFast;
    private double roughness;
    private double wideShare;

    RhythmClassifier(Layout layout, long firstSample) {
        this.layout = layout;
        conduction = new Conduction(layout);
        onset = new Onset(Kind.UNKNOWN, firstSample);
        recent.addBeat((double) firstSample);
    }

    Onset onset() {
        return onset;
    }

    boolean isAtrialArrhythmia() {
        return present.isAtrialArrhythmia();
    }

    long lastR() {
        return (long) recent.position(0);
    }

    /** Forgets the rhythm, as after fibrillation. */
    void reset(long sample) {
        present = Candidate.UNKNOWN;
        onset = new Onset(Kind.UNKNOWN, sample);
        sinusRrMs = 0;
        Arrays.fill(sums, 0);
    }

    /** {@code intervalOdds} are the log odds of atrial fibrillation by the intervals, or NaN. */
    void add(Beat beat, Classification found, Patterns patterns, long[] pOnsets, double intervalOdds) {
        long r = beat.rSample();
        double rrMs = beat.rWave().rrMs().orElse(Double.NaN);
        boolean ventricular = found.beatClass() == BeatClass.V;
        conduction.add(lastR(), beat.tEnd().qrsOnsetSample().orElse(r), rrMs, pOnsets, ventricular);
        recent.addBeat((double) r);
        beats = Math.min(BEATS_TO_TELL_FLUTTER, beats + 1);
        steadyBits = steadyBits << 1 | (conduction.isSteady() ? 1 : 0);
        pacedBits = (pacedBits << 1 | (found.beatClass() == BeatClass.P ? 1 : 0)) & RECENT_MASK;
        boolean wide = ventricular || QrsWidth.milliseconds(beat.tEnd(), layout).orElse(0) >= WIDE_MS;
        wideShare += ((wide ? 1 : 0) - wideShare) / 2;
        double[] likelihoods =
                likelihoods(beat, found, patterns, intervalOdds, followSinus(rrMs, patterns.of(RhythmPattern.SINUS)));
        weigh(likelihoods, Double.isNaN(rrMs) ? 0.5 : Math.min(1.2, rrMs / 1000), r);
        if (present == Candidate.BLOCK && onset.kind() != conduction.kindOfBlock()) {
            onset = new Onset(conduction.kindOfBlock(), Math.max(onset.sample(), conduction.beforeDrop()));
        }
    }

    /** Returns whether the rate still runs on smoothly from a rhythm with conducted P waves. */
    private boolean followSinus(double rrMs, double sinusPattern) {
        if (rrMs > 0 && sinusRrMs > 0) {
            roughness += SMOOTH_GAIN * (Math.min(SMOOTH_SHARE, Math.abs(rrMs - sinusRrMs) / sinusRrMs) - roughness);
        }
        if (Math.abs(rrMs - sinusRrMs) < SMOOTH_SHARE * sinusRrMs) {
            sinusRrMs += SMOOTH_GAIN * (rrMs - sinusRrMs);
            beatsOffSinus = Math.max(0, beatsOffSinus - 1);
        } else if (++beatsOffSinus > LONGEST_BREAK_BEATS) {
            sinusRrMs = 0;
        }
        if (present == Candidate.SINUS
                && sinusPattern > SURE
                && (steadyBits & LAST_FOUR) == LAST_FOUR
                && sinusRrMs == 0
                && rrMs > 0) {
            sinusRrMs = rrMs;
            beatsOffSinus = 0;
        }
        if (hasDrifted(rrMs) && sinusRrMs == 0) {
            sinusRrMs = fastRrMs;
            beatsOffSinus = 0;
        }
        return sinusRrMs > 0 && beatsOffSinus <= 1 && roughness < SMOOTH_SHARE / 2;
    }

    /** Flutter and re-entry keep their rate. A fast one that moves smoothly is the sinus node's, though no P wave was ever seen. */
    private boolean hasDrifted(double rrMs) {
        if (rrMs < FAST_RR_MS && Math.abs(rrMs - fastRrMs) < SMOOTH_SHARE / 2 * fastRrMs) {
            fastRrMs += SMOOTH_GAIN * (rrMs - fastRrMs);
            shortestFastRrMs = Math.min(shortestFastRrMs, fastRrMs);
            longestFastRrMs = Math.max(longestFastRrMs, fastRrMs);
            beatsOffFast = Math.max(0, beatsOffFast - 1);
        } else if (++beatsOffFast > LONGEST_BREAK_BEATS / 2) {
            fastRrMs = rrMs > 0 ? rrMs : 0;
            shortestFastRrMs = fastRrMs;
            longestFastRrMs = fastRrMs;
            beatsOffFast = 0;
        }
        return longestFastRrMs - shortestFastRrMs > DRIFT_SHARE * shortestFastRrMs;
    }

    private double[] likelihoods(
            Beat beat, Classification found, Patterns patterns, double intervalOdds, boolean smooth) {
        double[] p = new double[sums.length];
        boolean fast = beat.rWave().rrMs().orElse(FAST_RR_MS) < FAST_RR_MS;
        double sinus = patterns.of(RhythmPattern.SINUS);
        double blocked = patterns.of(RhythmPattern.BLOCK);
        double withoutP = patterns.of(RhythmPattern.NO_P_WAVES);
        double tachycardia = patterns.of(RhythmPattern.SUPRAVENTRICULAR_TACHYCARDIA) + (fast ? withoutP : 0);
        double flutter = patterns.of(RhythmPattern.ATRIAL_FLUTTER);
        double fibrillation = patterns.of(RhythmPattern.ATRIAL_FIBRILLATION);
        double noise = patterns.of(RhythmPattern.NO_ECG);
        boolean hasPWaves = (steadyBits & LAST_FOUR) != 0;
        if (smooth && fast) {
            // A tachycardia of the atria begins abruptly. In one that has climbed, the P wave is merely hidden.
            sinus += tachycardia + flutter + fibrillation + noise;
            tachycardia = flutter = fibrillation = noise = 0;
        } else if (!hasPWaves) {
            sinus *= smooth ? 0.6 : 0.3;
        }
        if (!Double.isNaN(intervalOdds)) {
            // The patterns can take coarse waves for P waves, and must not leave irregular intervals without a say.
            fibrillation = Math.max(fibrillation, intervalOdds > 0 ? LEAST_FIBRILLATION : 0);
            // Regular intervals speak against fibrillation, and irregular ones for it and against flutter.
            // The odds remember half a minute, so they speak of regularity only as far as it still lasts.
            double against = SURE_LOG_ODDS * (hasPWaves ? 1 : Math.min(1, 1.5 * regularShare()));
            double factor =
                    StrictMath.exp(INTERVALS_WEIGHT * Math.max(-against, Math.min(SURE_LOG_ODDS, intervalOdds)));
            double total = 1 + fibrillation * (factor - 1);
            fibrillation *= factor / total;
            sinus /= hasPWaves ? total : Math.max(1, total);
            flutter /= total;
            // Coarse fibrillation looks like flutter, which is conducted in fixed ratios. That takes some beats to
            // tell.
            double coarse = beats < BEATS_TO_TELL_FLUTTER ? 0 : flutter * Softmax.probability(intervalOdds + 1);
            fibrillation += coarse;
            flutter -= coarse;
            tachycardia /= total;
            withoutP /= total;
            blocked /= total;
        }
        // P waves that keep being dropped are a block, whatever the pattern. Without any, the pattern counts little.
        double dropped = conduction.recentDrops() > 1 ? 0.7 * sinus : 0;
        boolean dropsSeen = conduction.secondsSinceDrop(beat.rSample()) < BLOCK_MEMORY_SECONDS;
        sinus -= dropped;
        blocked = dropped + blocked * (dropsSeen ? 1.5 : 0.5);
        p[Candidate.UNKNOWN.ordinal()] = UNKNOWN_LIKELIHOOD;
        p[Candidate.SINUS.ordinal()] = Math.min(1, sinus);
        // Either speaks for the other more than for no name at all.
        p[Candidate.FIBRILLATION.ordinal()] = isEven() ? 0 : fibrillation + flutter / 4;
        p[Candidate.FLUTTER.ordinal()] = flutter + fibrillation / 4;
        p[Candidate.TACHYCARDIA.ordinal()] = fast && found.beatClass() != BeatClass.V ? tachycardia : 0;
        p[Candidate.JUNCTIONAL.ordinal()] = fast ? 0 : withoutP * (1 - wideShare);
        p[Candidate.IDIOVENTRICULAR.ordinal()] = fast ? 0 : withoutP * wideShare;
        p[Candidate.BLOCK.ordinal()] = blocked;
        p[Candidate.NOISE.ordinal()] = noise * Math.min(1, 2 * (1 - beat.rWave().quality()));
        // The network's own idea of pacing only takes away from the other rhythms: a name needs the pulses.
        if (Integer.bitCount(pacedBits) >= 3) {
            double share = Math.min(1, Integer.bitCount(pacedBits) / 5.0 + patterns.of(RhythmPattern.PACED));
            Vectors.scale(p, 1 - share, p.length);
            p[Candidate.PACED.ordinal()] = share;
        }
        return p;
    }

    /** Whether all the recent intervals are equal. Fibrillation is never conducted so, however sure the pattern is of it. */
    private boolean isEven() {
        for (int age = 1; age < recent.count() - 1; age++) {
            if (Math.abs(recent.interval(age) - recent.interval(0)) > EVEN_SHARE * recent.interval(0)) {
                return false;
            }
        }
        return recent.count() == RECENT;
    }

    /** The share of the recent intervals that repeat one of the two before them. */
    private double regularShare() {
        int pairs = Math.min(REGULARITY_BEATS, recent.count() - 3);
        int regular = 0;
        for (int age = 0; age < pairs; age++) {
            double rr = recent.interval(age);
            double change = Math.min(Math.abs(rr - recent.interval(age + 1)), Math.abs(rr - recent.interval(age + 2)));
            regular += change < SMOOTH_SHARE / 2 * rr ? 1 : 0;
        }
        return pairs < 1 ? 1 : (double) regular / pairs;
    }

    private void weigh(double[] likelihoods, double seconds, long r) {
        for (Candidate candidate : Candidate.ALL) {
            int i = candidate.ordinal();
            since[i] = sums[i] == 0 ? (double) r : since[i];
            sums[i] = Math.max(
                    0,
                    sums[i]
                            + seconds
                                    * StrictMath.log(
                                            (likelihoods[i] + FLOOR) / (likelihoods[present.ordinal()] + FLOOR)));
        }
        Candidate best = present;
        double furthest = 1;
        for (Candidate candidate : Candidate.ALL) {
            double sum = sums[candidate.ordinal()];
            // No name is the last resort: a rhythm that has gathered more evidence is about to take over.
            boolean yields = candidate == Candidate.UNKNOWN && sum < Vectors.max(sums, 0, sums.length);
            if (!yields && sum / threshold(candidate) >= furthest) {
                furthest = sum / threshold(candidate);
                best = candidate;
            }
        }
        if (best != present) {
            onset = new Onset(
                    best == Candidate.BLOCK ? conduction.kindOfBlock() : best.kind,
                    Math.max(onset.sample(), start(best)));
            present = best;
            Arrays.fill(sums, 0);
        }
    }

    private double threshold(Candidate candidate) {
        if (present == Candidate.UNKNOWN || (present == Candidate.FLUTTER && candidate == Candidate.FIBRILLATION)) {
            return candidate.threshold / 2;
        }
        // Fibrillation and block show themselves now more and now less, and are one episode all the same.
        return candidate.threshold * (present.isAtrialArrhythmia() || present == Candidate.BLOCK ? 2 : 1);
    }

    /** Back from where its evidence began, over the beats that the patterns lag by and that already fit it. */
    private long start(Candidate candidate) {
        double first = since[candidate.ordinal()];
        double earliest = first - LAG_SECONDS * layout.rateHz();
        if (candidate == Candidate.BLOCK) {
            return (long)
                    (conduction.beforeDrop() > earliest - layout.rateHz()
                            ? Math.min(first, (double) conduction.beforeDrop())
                            : first);
        }
        for (int age = 0; age < recent.count(); age++) {
            double r = recent.position(age);
            boolean fits = candidate == Candidate.PACED
                    ? (pacedBits >> age & 1) == 1
                    : present == Candidate.UNKNOWN || (steadyBits >> age & 1) == (candidate == Candidate.SINUS ? 1 : 0);
            if (r < first && (r < earliest || !fits)) {
                break;
            }
            first = Math.min(first, r);
        }
        return (long) first;
    }

    @Override
    public void persist(State state) {
        state.parts(conduction, recent);
        state.values(new double[][] {sums, since});
        beats = state.number(beats);
        steadyBits = state.number(steadyBits);
        pacedBits = state.number(pacedBits);
        present = state.choice(present);
        onset = onset.through(state);
        sinusRrMs = state.number(sinusRrMs);
        beatsOffSinus = state.number(beatsOffSinus);
        fastRrMs = state.number(fastRrMs);
        shortestFastRrMs = state.number(shortestFastRrMs);
        longestFastRrMs = state.number(longestFastRrMs);
        beatsOffFast = state.number(beatsOffFast);
        roughness = state.number(roughness);
        wideShare = state.number(wideShare);
    }
}
