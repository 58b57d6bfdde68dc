package org.isoline.dsp.alert;

import java.util.OptionalDouble;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** One alert with its hysteresis: it changes only after the evidence for the change has held for a while. */
final class Latch implements Stateful {
    private final Alert.Kind kind;
    private final long raiseAfter;
    private final long clearAfter;
    private boolean raised;
    private long evidenceSince = -1;

    Latch(Alert.Kind kind, double raiseAfterSeconds, double clearAfterSeconds, Layout layout) {
        this.kind = kind;
        this.raiseAfter = Math.round(raiseAfterSeconds * layout.rateHz());
        this.clearAfter = Math.round(clearAfterSeconds * layout.rateHz());
    }

    boolean raised() {
        return raised;
    }

    /** Between the two conditions lies the band in which the alert stays as it is. */
    void judge(boolean forRaising, boolean forClearing, long now, OptionalDouble value, Output out) {
        if (!(raised ? forClearing : forRaising)) {
            evidenceSince = -1;
            return;
        }
        evidenceSince = evidenceSince < 0 ? now : evidenceSince;
        if (now - evidenceSince >= (raised ? clearAfter : raiseAfter)) {
            raised = !raised;
            evidenceSince = -1;
            out.alert(new Alert(kind, raised, now, value));
        }
    }

    void clear(long now, Output out) {
        if (raised) {
            raised = false;
            out.alert(Alert.cleared(kind, now));
        }
    }

    @Override
    public void persist(State state) {
        raised = state.flag(raised);
        evidenceSince = state.number(evidenceSince);
    }
}
