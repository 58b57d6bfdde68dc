package org.isoline.dsp.rhythm;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;

/** Holds the vitals against the limits, and raises and clears the alerts. */
final class AlertRules implements Stateful {
    private static final double RATE_BAND_BPM = 5;
    private static final double QTC_BAND_MS = 20;

    /** Ventricular beats and the ST change must fall to this share of their limit before their alert is cleared. */
    private static final double CLEARING_SHARE = 0.7;

    /** Beats count as back while their intervals are shorter than this share of the limit for asystole. */
    private static final double RECOVERED_INTERVAL_SHARE = 0.7;

    /** A wider QRS complex lengthens QT by its excess, without any fault of repolarisation. */
    private static final double WIDEST_NORMAL_QRS_MS = 110;

    /** What no longer holds once the heart has stopped, or fibrillates. */
    private static final List<Alert.Kind> OF_A_BEATING_HEART = List.of(
            Alert.Kind.LONG_QTC,
            Alert.Kind.VENTRICULAR_TACHYCARDIA,
            Alert.Kind.ATRIAL_FIBRILLATION,
            Alert.Kind.FREQUENT_PVCS);

    private static final OptionalDouble NO_VALUE = OptionalDouble.empty();

    private final CurrentLimits limits;
    private final Layout layout;
    private final Map<Alert.Kind, Hysteresis> alerts = new LinkedHashMap<>();
    private final StBaseline stBaseline;
    private long lastWithoutAtrialFibrillation;

    AlertRules(CurrentLimits limits, Layout layout) {
        this.limits = limits;
        this.layout = layout;
        stBaseline = new StBaseline(layout.leadCount());
        alerts.put(Alert.Kind.ASYSTOLE, new Hysteresis(0, 3, layout));
        alerts.put(Alert.Kind.BRADYCARDIA, new Hysteresis(0, 10, layout));
        alerts.put(Alert.Kind.TACHYCARDIA, new Hysteresis(1, 5, layout));
        alerts.put(Alert.Kind.LONG_QTC, new Hysteresis(10, 30, layout));
        alerts.put(Alert.Kind.UNREADABLE, new Hysteresis(0, 0, layout));
        alerts.put(Alert.Kind.VENTRICULAR_FIBRILLATION, new Hysteresis(0, 0, layout));
        alerts.put(Alert.Kind.VENTRICULAR_TACHYCARDIA, new Hysteresis(0, 5, layout));
        alerts.put(Alert.Kind.ATRIAL_FIBRILLATION, new Hysteresis(0, 0, layout));
        alerts.put(Alert.Kind.FREQUENT_PVCS, new Hysteresis(0, 10, layout));
        alerts.put(Alert.Kind.ST_CHANGE, new Hysteresis(60, 20, layout));
    }

    /**
     * The alerts that cannot wait for the next vitals.
     *
     * @param runBpm the highest rate of a ventricular run that reached the limit's length since the last tick, or NaN
     */
    void judgeTick(VitalsMeter meter, double runBpm, long now, Output out) {
        boolean fibrillating = meter.isFibrillating();
        judge(Alert.Kind.VENTRICULAR_FIBRILLATION, fibrillating, !fibrillating, now, NO_VALUE, out);
        judge(Alert.Kind.UNREADABLE, meter.isUnreadable(), !meter.isUnreadable(), now, NO_VALUE, out);
        if (fibrillating) {
            // A consumer that knows only the first release's kinds must not be left in silence.
            set(Alert.Kind.TACHYCARDIA, limits.alertsOn(), now, out);
            set(Alert.Kind.ASYSTOLE, false, now, out);
            set(Alert.Kind.BRADYCARDIA, false, now, out);
            OF_A_BEATING_HEART.forEach(kind -> set(kind, false, now, out));
            return;
        }
        double limit = limits.get(AlertLimit.ASYSTOLE_SECONDS);
        boolean stopped = meter.hasStopped(limit, now);
        // Once raised, asystole stands until beats are back: neither chest compressions nor a lost lead disprove it.
        boolean beating = meter.secondsSinceBeat(now) < RECOVERED_INTERVAL_SHARE * limit;
        judge(Alert.Kind.ASYSTOLE, stopped, beating, now, NO_VALUE, out);
        if (stopped) {
            set(Alert.Kind.TACHYCARDIA, false, now, out);
            OF_A_BEATING_HEART.forEach(kind -> set(kind, false, now, out));
            return;
        }
        boolean run = runBpm > limits.get(AlertLimit.VENTRICULAR_TACHYCARDIA_BPM);
        judge(Alert.Kind.VENTRICULAR_TACHYCARDIA, run, !run, now, run ? OptionalDouble.of(runBpm) : NO_VALUE, out);
    }

    int runBeats() {
        return (int) Math.ceil(limits.get(AlertLimit.VENTRICULAR_TACHYCARDIA_BEATS));
    }

    /** A figure that is unknown neither raises nor clears its alert. */
    void judgeVitals(Vitals vitals, VitalsMeter meter, Output out) {
        long now = vitals.sample();
        double bpm = vitals.heartRateBpm().orElse(Double.NaN);
        double slowest = limits.get(AlertLimit.BRADYCARDIA_BPM);
        judge(Alert.Kind.BRADYCARDIA, bpm < slowest, bpm >= slowest + RATE_BAND_BPM, now, vitals.heartRateBpm(), out);
        judgeSt(vitals, out);
        // The heart may have stopped, so the time that the other alerts wait must not run out now.
        if (meter.isBeatOverdue(now) && vitals.heartRateBpm().isPresent()) {
            return;
        }
        double fastest = limits.get(AlertLimit.TACHYCARDIA_BPM);
        judge(Alert.Kind.TACHYCARDIA, bpm > fastest, bpm <= fastest - RATE_BAND_BPM, now, vitals.heartRateBpm(), out);
        judgeQtc(vitals, meter.qrsMs(), out);
        judgeAtria(vitals, meter.isAtrialFibrillation(), out);
        double count = vitals.heartRateBpm().isPresent()
                ? vitals.ventricularPerMinute().orElse(Double.NaN)
                : Double.NaN;
        double most = limits.get(AlertLimit.PVCS_PER_MINUTE);
        judge(
                Alert.Kind.FREQUENT_PVCS,
                count > most,
                count <= CLEARING_SHARE * most,
                now,
                vitals.ventricularPerMinute(),
                out);
    }

    private void judgeQtc(Vitals vitals, double qrsMs, Output out) {
        double qtcMs = vitals.qtcMs().orElse(Double.NaN);
        double longest =
                limits.get(AlertLimit.LONG_QTC_MS) + (qrsMs > WIDEST_NORMAL_QRS_MS ? qrsMs - WIDEST_NORMAL_QRS_MS : 0);
        judge(
                Alert.Kind.LONG_QTC,
                qtcMs > longest,
                qtcMs <= longest - QTC_BAND_MS,
                vitals.sample(),
                vitals.qtcMs(),
                out);
    }

    private void judgeAtria(Vitals vitals, boolean fibrillating, Output out) {
        long now = vitals.sample();
        lastWithoutAtrialFibrillation = fibrillating ? lastWithoutAtrialFibrillation : now;
        boolean lasting = now - lastWithoutAtrialFibrillation
                > limits.get(AlertLimit.ATRIAL_FIBRILLATION_SECONDS) * layout.rateHz();
        judge(
                Alert.Kind.ATRIAL_FIBRILLATION,
                lasting && vitals.rhythm() == Rhythm.ATRIAL_FIBRILLATION,
                !fibrillating,
                now,
                vitals.heartRateBpm(),
                out);
    }

    private void judgeSt(Vitals vitals, Output out) {
        double limit = limits.get(AlertLimit.ST_CHANGE_UV);
        double change = stBaseline.add(vitals.stUv(), CLEARING_SHARE * limit);
        // A second without a level, as after a few ectopic beats, does not start the minute again.
        if (!Double.isNaN(change)) {
            judge(
                    Alert.Kind.ST_CHANGE,
                    Math.abs(change) >= limit,
                    Math.abs(change) < CLEARING_SHARE * limit,
                    vitals.sample(),
                    OptionalDouble.of(change),
                    out);
        }
    }

    void clearAll(long now, Output out) {
        alerts.keySet().forEach(kind -> set(kind, false, now, out));
    }

    private void judge(
            Alert.Kind kind, boolean forRaising, boolean forClearing, long now, OptionalDouble value, Output out) {
        if (state(kind).update(forRaising && limits.alertsOn(), forClearing, now)) {
            out.emit(Event.of(new Alert(kind, state(kind).isSet(), now, value)));
        }
    }

    private void set(Alert.Kind kind, boolean raised, long now, Output out) {
        if (state(kind).force(raised)) {
            out.emit(Event.of(new Alert(kind, raised, now, NO_VALUE)));
        }
    }

    private Hysteresis state(Alert.Kind kind) {
        return requireNonNull(alerts.get(kind));
    }

    /** By name, so that a later release can add kinds. */
    @Override
    public void persist(State state) {
        state.version(1);
        state.each(new ArrayList<>(alerts.keySet()), (s, known) -> {
            Alert.Kind kind = s.choice(Objects.requireNonNullElse(known, Alert.Kind.ASYSTOLE));
            state(kind).persist(s);
            return kind;
        });
        stBaseline.persist(state);
        lastWithoutAtrialFibrillation = state.number(lastWithoutAtrialFibrillation);
    }

    /** Reads the layout of 0.1.0, which has these four in this order. */
    void loadFirstLayout(State state) {
        Stream.of(Alert.Kind.ASYSTOLE, Alert.Kind.BRADYCARDIA, Alert.Kind.TACHYCARDIA, Alert.Kind.LONG_QTC)
                .forEach(kind -> state(kind).persist(state));
    }

    /** Takes an alert as standing, without raising it again. */
    void assume(Alert.Kind kind, boolean standing) {
        state(kind).force(standing);
    }
}
