package org.isoline.dsp.rhythm;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The alert limits of one recording. They are part of its state, so a later change of the settings does not touch it. */
public final class CurrentLimits implements Stateful {
    private final boolean alertsOn;
    private AlertLimits limits;

    /** Empty if the recording raises no alerts. */
    public CurrentLimits(Optional<AlertLimits> atStart) {
        alertsOn = atStart.isPresent();
        limits = atStart.orElse(AlertLimits.DEFAULT);
    }

    boolean alertsOn() {
        return alertsOn;
    }

    double get(AlertLimit limit) {
        return limits.get(limit);
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.each(new ArrayList<>(List.of(AlertLimit.values())), (s, known) -> {
            AlertLimit limit = s.choice(Objects.requireNonNullElse(known, AlertLimit.ASYSTOLE_SECONDS));
            double value = s.number(limits.get(limit));
            limits = s.loading() ? limits.with(limit, value) : limits;
            return limit;
        });
    }
}
