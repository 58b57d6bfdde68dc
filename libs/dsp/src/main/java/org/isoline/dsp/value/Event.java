package org.isoline.dsp.value;

import org.isoline.dsp.Alert;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;

/**
 * Anything but samples that a stage puts out. The set is closed, and a consumer tells its members apart with a
 * {@link Handler}, so a new one that it forgets does not compile. It wraps the API's records, so that the set can grow
 * without changing the API.
 */
public sealed interface Event {
    void sendTo(Handler handler);

    /** One method for each type of event. None may ever have a default. */
    interface Handler {
        void rWave(RWave rWave);

        void tEnd(TEnd tEnd);

        void template(Template template);

        void alert(Alert alert);

        void vitals(Vitals vitals);

        void limits(LimitsInForce limits);
    }

    static Event of(RWave rWave) {
        return new OfRWave(rWave);
    }

    static Event of(TEnd tEnd) {
        return new OfTEnd(tEnd);
    }

    static Event of(Template template) {
        return new OfTemplate(template);
    }

    static Event of(Alert alert) {
        return new OfAlert(alert);
    }

    static Event of(Vitals vitals) {
        return new OfVitals(vitals);
    }

    static Event of(LimitsInForce limits) {
        return new OfLimits(limits);
    }

    record OfRWave(RWave rWave) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.rWave(rWave);
        }
    }

    record OfTEnd(TEnd tEnd) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.tEnd(tEnd);
        }
    }

    record OfTemplate(Template template) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.template(template);
        }
    }

    record OfAlert(Alert alert) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.alert(alert);
        }
    }

    record OfVitals(Vitals vitals) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.vitals(vitals);
        }
    }

    record OfLimits(LimitsInForce limits) implements Event {
        @Override
        public void sendTo(Handler handler) {
            handler.limits(limits);
        }
    }
}
