package org.isoline.dsp.rhythm;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.isoline.dsp.Alert;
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

    /** Beats count as back while their intervals are shorter than this share of the limit for asystole. */
    private static final double RECOVERED_INTERVAL_SHARE = 0.7;

    private final CurrentLimits limits;
    private final Map<Alert.Kind, Hysteresis> alerts = new LinkedHashMap<>();

    AlertRules(CurrentLimits limits, Layout layout) {
        this.limits = limits;
        alerts.put(Alert.Kind.ASYSTOLE, new Hysteresis(0, 3, layout));
        alerts.put(Alert.Kind.BRADYCARDIA, new Hysteresis(0, 10, layout));
        alerts.put(Alert.Kind.TACHYCARDIA, new Hysteresis(3, 5, layout));
        alerts.put(Alert.Kind.LONG_QTC, new Hysteresis(10, 30, layout));
        alerts.put(Alert.Kind.UNREADABLE, new Hysteresis(0, 0, layout));
    }

    /** The alerts that cannot wait for the next vitals. */
    void judgeFrame(VitalsMeter meter, long now, Output out) {
        double limit = limits.get(AlertLimit.ASYSTOLE_SECONDS);
        boolean stopped = meter.liveSecondsWithoutBeat(now) >= limit && meter.isQuiet(now);
        // Once raised, asystole stands until beats are back: neither chest compressions nor a lost lead disprove it.
        boolean beating = meter.secondsSinceBeat(now) < RECOVERED_INTERVAL_SHARE * limit;
        judge(Alert.Kind.ASYSTOLE, stopped, beating, now, OptionalDouble.empty(), out);
        if (stopped) {
            clear(Alert.Kind.TACHYCARDIA, now, out);
            clear(Alert.Kind.LONG_QTC, now, out);
        }
        judge(Alert.Kind.UNREADABLE, meter.isUnreadable(), !meter.isUnreadable(), now, OptionalDouble.empty(), out);
    }

    /** A figure that is unknown neither raises nor clears its alert. */
    void judgeVitals(Vitals vitals, boolean beatOverdue, Output out) {
        long now = vitals.sample();
        double bpm = vitals.heartRateBpm().orElse(Double.NaN);
        double slowest = limits.get(AlertLimit.BRADYCARDIA_BPM);
        judge(Alert.Kind.BRADYCARDIA, bpm < slowest, bpm >= slowest + RATE_BAND_BPM, now, vitals.heartRateBpm(), out);
        // The heart may have stopped, so the time that these two alerts wait must not run out now.
        if (beatOverdue && vitals.heartRateBpm().isPresent()) {
            return;
        }
        double fastest = limits.get(AlertLimit.TACHYCARDIA_BPM);
        judge(Alert.Kind.TACHYCARDIA, bpm > fastest, bpm <= fastest - RATE_BAND_BPM, now, vitals.heartRateBpm(), out);
        double qtcMs = vitals.qtcMs().orElse(Double.NaN);
        double longest = limits.get(AlertLimit.LONG_QTC_MS);
        judge(Alert.Kind.LONG_QTC, qtcMs > longest, qtcMs <= longest - QTC_BAND_MS, now, vitals.qtcMs(), out);
    }

    void clearAll(long now, Output out) {
        alerts.keySet().forEach(kind -> clear(kind, now, out));
    }

    private void judge(
            Alert.Kind kind, boolean forRaising, boolean forClearing, long now, OptionalDouble value, Output out) {
        if (state(kind).update(forRaising && limits.alertsOn(), forClearing, now)) {
            out.emit(Event.of(new Alert(kind, state(kind).isSet(), now, value)));
        }
    }

    private void clear(Alert.Kind kind, long now, Output out) {
        if (state(kind).force(false)) {
            out.emit(Event.of(new Alert(kind, false, now, OptionalDouble.empty())));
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
