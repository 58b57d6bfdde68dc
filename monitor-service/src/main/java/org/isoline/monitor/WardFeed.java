package org.isoline.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.isoline.dsp.Alert;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.EventRecord;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.SignalTopic;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the topics' records to their beds. For one thread. */
final class WardFeed {
    static final List<Topic<?>> TOPICS = List.of(
            Topics.RAW,
            Topics.FILTERED,
            Topics.AVERAGED,
            Topics.EVENTS,
            Topics.TEMPLATES,
            Topics.ALERTS,
            Topics.VITALS,
            Topics.LIMITS,
            Topics.ACTIONS);

    private static final Logger LOG = LoggerFactory.getLogger(WardFeed.class);

    private final Ward ward;
    private final Counter taken;
    private final Counter skipped;

    WardFeed(Ward ward, MeterRegistry registry) {
        this.ward = ward;
        this.taken = registry.counter("isoline.monitor.records", "outcome", "read");
        this.skipped = registry.counter("isoline.monitor.records", "outcome", "skipped");
    }

    /** Skips a record that is of no use. {@code timestampMs} is when the broker got it. */
    void take(String topic, byte @Nullable [] value, long timestampMs) {
        // By the broker's clock, a backlog is never taken for live signal.
        Instant arrivedAt =
                Instant.ofEpochMilli(Math.min(timestampMs, ward.now().toEpochMilli()));
        try {
            Optional<EventTopic> events = EventTopic.named(topic);
            if (events.isPresent()) {
                take(events.get(), events.get().decode(value), arrivedAt);
            } else if (topic.equals(Topics.ACTIONS.name())) {
                // The log takes it. Here it is only counted.
                var unused = Action.decode(value);
            } else {
                SignalTopic kind = SignalTopic.named(topic).orElseThrow();
                Envelope envelope = kind.decode(value);
                ward.admit(envelope.recording().streamId(), false)
                        .ifPresent(bed -> bed.take(kind, envelope, arrivedAt));
            }
            taken.increment();
        } catch (RuntimeException e) {
            // Whatever one record is, the other beds must go on.
            skipped.increment();
            LOG.debug("Skipped a record of {}", topic, e);
        }
    }

    /** Takes a record to its bed's log. The time is the broker's own, which the archive has too. */
    void log(String topic, byte @Nullable [] value, long timestampMs) {
        ward.log().take(topic, value, Instant.ofEpochMilli(timestampMs));
    }

    void tidy() {
        ward.tidy();
    }

    private void take(EventTopic topic, EventRecord record, Instant arrivedAt) {
        if (record.event().isPresent()) {
            record.event().get().sendTo(new Delivery(ward, record, arrivedAt));
        } else if (topic == EventTopic.ALERTS) {
            ward.find(record.streamId()).ifPresent(bed -> bed.endAlerts(record.startedAt(), arrivedAt));
        } else if (topic == EventTopic.VITALS) {
            ward.find(record.streamId())
                    .ifPresent(
                            bed -> bed.update(record.startedAt(), arrivedAt, view -> view.endVitals(record.failure())));
        }
    }

    /** Takes one record's event to its bed. */
    private record Delivery(Ward ward, EventRecord record, Instant arrivedAt) implements Event.Handler {
        @Override
        public void rWave(RWave rWave) {
            update(view -> view.beats.add(rWave));
        }

        @Override
        public void tEnd(TEnd tEnd) {
            update(view -> view.beats.add(tEnd));
        }

        @Override
        public void template(Template template) {
            update(view -> view.take(template, record.rateHz()));
        }

        @Override
        public void vitals(Vitals vitals) {
            update(view -> view.take(vitals, record.rateHz()));
        }

        @Override
        public void limits(LimitsInForce limits) {
            if (limits.cause() == LimitsInForce.Cause.NEW_PATIENT
                    && arrivedAt.isAfter(ward.now().minusSeconds(ward.limits().historySeconds()))) {
                update(view -> view.newPatient(limits.fromSample()));
            }
        }

        @Override
        public void alert(Alert alert) {
            (alert.raised() ? ward.admit(record.streamId(), true) : ward.find(record.streamId()))
                    .ifPresent(bed -> bed.take(record.startedAt(), alert, arrivedAt));
        }

        private void update(Consumer<RecordingView> change) {
            ward.admit(record.streamId(), false).ifPresent(bed -> bed.update(record.startedAt(), arrivedAt, change));
        }
    }
}
