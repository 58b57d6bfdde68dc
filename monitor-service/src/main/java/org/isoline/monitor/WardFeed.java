package org.isoline.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.isoline.dsp.Template;
import org.isoline.dsp.catalogue.Layout;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.BeatEvent;
import org.isoline.schemas.avro.BeatTemplate;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.schemas.avro.TemplateUpdate;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Events;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.SignalTopic;
import org.isoline.streaming.wire.Templates;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the topics' records to their beds. For one thread. */
final class WardFeed {
    static final List<Topic<?>> TOPICS =
            List.of(Topics.RAW, Topics.FILTERED, Topics.AVERAGED, Topics.EVENTS, Topics.TEMPLATES, Topics.ALERTS);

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
            if (topic.equals(Topics.EVENTS.name())) {
                take(Topics.EVENTS.decode(value), arrivedAt);
            } else if (topic.equals(Topics.TEMPLATES.name())) {
                take(Topics.TEMPLATES.decode(value), arrivedAt);
            } else if (topic.equals(Topics.ALERTS.name())) {
                take(Topics.ALERTS.decode(value), arrivedAt);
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

    void tidy() {
        ward.tidy();
    }

    private void take(BeatEvent event, Instant arrivedAt) {
        if (!(event.getRateHz() >= Layout.MIN_RATE_HZ && event.getRateHz() <= Layout.MAX_RATE_HZ)) {
            throw new ImpossibleException("rateHz is out of range");
        }
        if (event.getEvent() instanceof RWaveEvent r) {
            update(
                    event.getStreamId(),
                    event.getStartedAt(),
                    arrivedAt,
                    course -> course.beats.add(Events.fromAvro(r), event.getRateHz()));
        } else if (event.getEvent() instanceof TEndEvent t) {
            update(
                    event.getStreamId(),
                    event.getStartedAt(),
                    arrivedAt,
                    course -> course.beats.add(Events.fromAvro(t)));
        }
    }

    private void take(TemplateUpdate update, Instant arrivedAt) {
        if (update.getUpdate() instanceof BeatTemplate encoded) {
            Template template = Templates.fromAvro(encoded, update.getLeads().size());
            update(
                    update.getStreamId(),
                    update.getStartedAt(),
                    arrivedAt,
                    course -> course.take(template, update.getRateHz()));
        }
    }

    private void take(AlertEvent event, Instant arrivedAt) {
        boolean raised = event.getEvent() instanceof AlertChange change && change.getRaised();
        (raised ? ward.admit(event.getStreamId(), true) : ward.find(event.getStreamId()))
                .ifPresent(bed -> bed.take(event, arrivedAt));
    }

    private void update(String streamId, Instant startedAt, Instant arrivedAt, Consumer<Course> change) {
        ward.admit(streamId, false).ifPresent(bed -> bed.update(startedAt, arrivedAt, change));
    }
}
