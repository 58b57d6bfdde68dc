package org.isoline.storage;

import org.isoline.dsp.Alert;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;

/** Where in its recording an event lies. */
public final class EventSamples implements Event.Handler {
    private long sample;

    private EventSamples() {}

    /** Both events of a beat lie at its R. */
    public static long of(Event event) {
        EventSamples found = new EventSamples();
        event.sendTo(found);
        return found.sample;
    }

    @Override
    public void rWave(RWave rWave) {
        sample = rWave.rSample();
    }

    @Override
    public void tEnd(TEnd tEnd) {
        sample = tEnd.rSample();
    }

    @Override
    public void template(Template template) {
        sample = template.atSample();
    }

    @Override
    public void alert(Alert alert) {
        sample = alert.atSample();
    }

    @Override
    public void vitals(Vitals vitals) {
        sample = vitals.sample();
    }

    @Override
    public void limits(LimitsInForce limits) {
        sample = limits.fromSample();
    }
}
