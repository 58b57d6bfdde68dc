package org.isoline.dsp.alerts;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Episode;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.alerts.Rule.Evidence;
import org.isoline.dsp.delineation.QtCorrection;

/** What speaks for raising and for clearing each alert of the {@link Rules}. */
final class Conditions {
    /** Ventricular beats and the ST level must fall to this share of their limit before their alert is cleared. */
    static final double CLEARING_SHARE = 0.7;

    private static final double RATE_BAND_BPM = 5;
    private static final double EXTREME_ABOVE_BPM = 20;
    private static final double SHORTEST_ATRIAL_SECONDS = 12;
    private static final double QTC_BAND_MS = 20;
    /** Beats count as back while their intervals are shorter than this share of the limit for asystole. */
    private static final double RECOVERED_INTERVAL_SHARE = 0.7;
    /** A wider QRS complex lengthens QT by its excess, without any fault of repolarisation. */
    private static final double WIDEST_NORMAL_QRS_MS = 110;
    /** From this width on, the complex itself shifts the ST segment. */
    private static final double WIDE_QRS_MS = 120;

    private Conditions() {}

    static Optional<Evidence> fibrillation(Situation s) {
        return Evidence.of(s.episodes().isFibrillating());
    }

    static Optional<Evidence> unreadable(Situation s) {
        return Evidence.of(s.heartbeat().isUnreadable());
    }

    /** It stands until beats are back: neither chest compressions nor a lost lead disprove it. */
    static Optional<Evidence> asystole(Situation s) {
        // A gap can reach the limit between two ticks.
        boolean between = s.news().pauseSeconds() >= s.limit(AlertLimit.ASYSTOLE_SECONDS);
        return Evidence.of(
                (s.hasStopped() || between) && !s.lacksEcg(), isBeating(s) && !between, OptionalDouble.empty());
    }

    static Optional<Evidence> noEcg(Situation s) {
        return Evidence.of(s.hasStopped() && s.lacksEcg(), isBeating(s), OptionalDouble.empty());
    }

    private static boolean isBeating(Situation s) {
        return s.heartbeat().hasHadABeat()
                && s.heartbeat().secondsSinceBeat(s.now())
                        < RECOVERED_INTERVAL_SHARE * s.limit(AlertLimit.ASYSTOLE_SECONDS);
    }

    /** Only other beats disprove it. */
    static Optional<Evidence> ventricularRun(Situation s) {
        double bpm = s.news().runBpm();
        boolean run = bpm > s.limit(AlertLimit.VENTRICULAR_TACHYCARDIA_BPM);
        return Evidence.of(
                run,
                !run && !s.heartbeat().isInterrupted(s.now()),
                run ? OptionalDouble.of(bpm) : OptionalDouble.empty());
    }

    static Optional<Evidence> pause(Situation s) {
        double seconds = s.news().pauseSeconds();
        boolean pause = seconds >= s.limit(AlertLimit.PAUSE_SECONDS) && seconds < s.limit(AlertLimit.ASYSTOLE_SECONDS);
        return Evidence.of(pause, !pause, pause ? OptionalDouble.of(seconds) : OptionalDouble.empty());
    }

    static Optional<Evidence> notCapturing(Situation s) {
        int failures = s.episodes().failuresToCapture();
        return Evidence.of(failures >= 2 && !s.heartbeat().isUnreadable(), failures == 0, OptionalDouble.empty());
    }

    static Optional<Evidence> bradycardia(Situation s) {
        return under(s, s.limit(AlertLimit.BRADYCARDIA_BPM));
    }

    static Optional<Evidence> extremeBradycardia(Situation s) {
        return under(
                s,
                Math.min(
                        s.limit(AlertLimit.EXTREME_BRADYCARDIA_BPM),
                        s.limit(AlertLimit.BRADYCARDIA_BPM) - RATE_BAND_BPM));
    }

    static Optional<Evidence> tachycardia(Situation s) {
        return over(s, s.limit(AlertLimit.TACHYCARDIA_BPM));
    }

    static Optional<Evidence> extremeTachycardia(Situation s) {
        return over(
                s,
                Math.max(
                        s.limit(AlertLimit.EXTREME_TACHYCARDIA_BPM),
                        s.limit(AlertLimit.TACHYCARDIA_BPM) + EXTREME_ABOVE_BPM));
    }

    private static Optional<Evidence> under(Situation s, double slowest) {
        return s.vitals().flatMap(vitals -> {
            double bpm = vitals.heartRateBpm().orElse(Double.NaN);
            return Evidence.of(bpm < slowest, bpm >= slowest + RATE_BAND_BPM, vitals.heartRateBpm());
        });
    }

    private static Optional<Evidence> over(Situation s, double fastest) {
        return s.vitalsUnlessPausing().flatMap(vitals -> {
            double bpm = vitals.heartRateBpm().orElse(Double.NaN);
            return Evidence.of(bpm > fastest, bpm <= fastest - RATE_BAND_BPM, vitals.heartRateBpm());
        });
    }

    static Optional<Evidence> block(Situation s) {
        return rhythm(s, vitals -> s.episodes().isBlock(), s.episodes().isBlock());
    }

    static Optional<Evidence> ventricularRhythm(Situation s) {
        return rhythm(s, vitals -> vitals.rhythm() == Rhythm.VENTRICULAR, false);
    }

    static Optional<Evidence> supraventricularTachycardia(Situation s) {
        return rhythm(
                s,
                vitals -> s.episodes().underlying().kind() == Episode.Kind.SUPRAVENTRICULAR_TACHYCARDIA
                        && Math.round(vitals.heartRateBpm().orElse(0)) >= s.limit(AlertLimit.SVT_BPM),
                false);
    }

    /** Fibrillation and flutter turn into each other, and are often told apart wrongly, so that flutter does not end it. */
    static Optional<Evidence> atrialFibrillation(Situation s) {
        return rhythm(
                s,
                vitals -> hasLasted(s, Episode.Kind.ATRIAL_FIBRILLATION),
                s.episodes().isAtrialArrhythmia());
    }

    static Optional<Evidence> atrialFlutter(Situation s) {
        return rhythm(
                s,
                vitals ->
                        hasLasted(s, Episode.Kind.ATRIAL_FLUTTER) && !s.stands().test(Alert.Kind.ATRIAL_FIBRILLATION),
                s.episodes().isAtrialArrhythmia());
    }

    private static boolean hasLasted(Situation s, Episode.Kind kind) {
        return s.episodes().underlying().kind() == kind
                && s.rhythmSeconds()
                        >= Math.max(SHORTEST_ATRIAL_SECONDS, s.limit(AlertLimit.ATRIAL_FIBRILLATION_SECONDS));
    }

    /** A rhythm that is unknown says nothing either way, and only another that has a name clears the alert. */
    private static Optional<Evidence> rhythm(Situation s, Predicate<Vitals> holds, boolean goesOn) {
        return s.vitalsUnlessPausing()
                .filter(vitals -> vitals.rhythm() != Rhythm.UNKNOWN && vitals.rhythm() != Rhythm.ASYSTOLE)
                .flatMap(vitals ->
                        Evidence.of(holds.test(vitals), !holds.test(vitals) && !goesOn, vitals.heartRateBpm()));
    }

    static Optional<Evidence> stChange(Situation s) {
        return farthest(s.stChangeUv(), s.limit(AlertLimit.ST_CHANGE_UV));
    }

    /** A healthy segment climbs steeply towards a tall T wave, so an elevation must also show near the J point. */
    static Optional<Evidence> stLevel(Situation s) {
        return s.vitals().filter(vitals -> s.qrsMs() < WIDE_QRS_MS).flatMap(vitals -> {
            double[] levels = new double[vitals.stUv().size()];
            for (int lead = 0; lead < levels.length; lead++) {
                double level = vitals.stUv().get(lead).orElse(Double.NaN);
                levels[lead] = level > 0
                        ? Math.min(level, Math.max(0, 1.5 * s.episodes().st().earlyUv()[lead]))
                        : level;
            }
            return farthest(levels, s.limit(AlertLimit.ST_LEVEL_UV));
        });
    }

    /** A second without a level, as after a few ectopic beats, does not start the minute again. */
    private static Optional<Evidence> farthest(double[] uv, double limit) {
        int worst = -1;
        for (int lead = 0; lead < uv.length; lead++) {
            worst = Math.abs(uv[lead]) > (worst < 0 ? -1 : Math.abs(uv[worst])) ? lead : worst;
        }
        if (worst < 0) {
            return Optional.empty();
        }
        double size = Math.abs(uv[worst]);
        return Optional.of(new Evidence(
                size >= limit,
                size < CLEARING_SHARE * limit,
                OptionalDouble.of(uv[worst]),
                size >= limit ? leadsBeyond(uv, limit) : List.of()));
    }

    /** The farthest first. */
    private static List<Integer> leadsBeyond(double[] uv, double limit) {
        return IntStream.range(0, uv.length)
                .filter(lead -> Math.abs(uv[lead]) >= limit)
                .boxed()
                .sorted(Comparator.comparingDouble(lead -> -Math.abs(uv[lead])))
                .toList();
    }

    /** While QT adapts to a new rate, the two ways to correct it differ. The alert needs both. */
    static Optional<Evidence> longQtc(Situation s) {
        double longest = s.limit(AlertLimit.LONG_QTC_MS)
                + (s.qrsMs() > WIDEST_NORMAL_QRS_MS ? s.qrsMs() - WIDEST_NORMAL_QRS_MS : 0);
        return s.vitalsUnlessPausing().flatMap(vitals -> {
            double qtcMs = vitals.qtcMs().orElse(Double.NaN);
            double byPresentRate = QtCorrection.fridericia(
                    vitals.qtMs().orElse(Double.NaN),
                    60_000 / vitals.heartRateBpm().orElse(Double.NaN));
            return Evidence.of(
                    qtcMs > longest && byPresentRate > longest - QTC_BAND_MS,
                    qtcMs <= longest - QTC_BAND_MS,
                    vitals.qtcMs());
        });
    }

    static Optional<Evidence> frequentPvcs(Situation s) {
        double most = s.limit(AlertLimit.PVCS_PER_MINUTE);
        return s.vitalsUnlessPausing()
                .filter(vitals -> vitals.heartRateBpm().isPresent())
                .flatMap(vitals -> {
                    double count = vitals.ventricularPerMinute().orElse(Double.NaN);
                    return Evidence.of(count > most, count <= CLEARING_SHARE * most, vitals.ventricularPerMinute());
                });
    }
}
