package org.isoline.cli.route;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.ResultWriter;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.UndecodableException;
import org.isoline.schemas.avro.BeatEvent;
import org.isoline.schemas.avro.BeatTemplate;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.RecordingEnd;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.schemas.avro.TemplateUpdate;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Events;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.isoline.streaming.wire.Templates;

/** Picks the results of one recording out of the topics' records, and keeps track of its markers. */
final class ResultCollector {
    private final Recording recording;
    private final ResultWriter results;
    private final Set<String> unfinished = new HashSet<>();
    private final Map<String, Long> firstSamples = new HashMap<>();
    private long reachedSample;
    private Optional<String> failure = Optional.empty();

    ResultCollector(Recording recording, Set<Topic<?>> topics, ResultWriter results) {
        this.recording = recording;
        this.results = results;
        topics.forEach(topic -> unfinished.add(topic.name()));
    }

    /** The topics, behind {@code ecg.raw}, that these products are made from. */
    static Set<Topic<?>> topicsFor(Set<Product> products) {
        return products.stream()
                .flatMap(product -> switch (product) {
                    case RAW -> Stream.<Topic<?>>empty();
                    case FILTERED -> Stream.of(Topics.FILTERED);
                    case AVERAGED -> Stream.of(Topics.AVERAGED);
                    case BEATS -> Stream.of(Topics.EVENTS);
                    case TEMPLATES -> Stream.of(Topics.TEMPLATES);
                    case REPORT -> Stream.of(Topics.FILTERED, Topics.EVENTS, Topics.TEMPLATES);
                })
                .collect(Collectors.toCollection(HashSet::new));
    }

    /** Returns whether the record belongs to the recording. */
    boolean take(String topic, byte[] value) {
        try {
            if (topic.equals(Topics.EVENTS.name())) {
                BeatEvent event = Topics.EVENTS.decode(value);
                return takeIfOurs(topic, event.getStartedAt(), event.getEvent());
            }
            if (topic.equals(Topics.TEMPLATES.name())) {
                TemplateUpdate update = Topics.TEMPLATES.decode(value);
                return takeIfOurs(topic, update.getStartedAt(), update.getUpdate());
            }
            Envelope envelope = SignalTopic.named(topic).orElseThrow().decode(value);
            return takeIfOurs(topic, envelope.recording().startedAt(), envelope);
        } catch (UndecodableException | ImpossibleException notFromOurServices) {
            return false;
        }
    }

    /** How far the averaged signal has got. */
    long reachedSample() {
        return reachedSample;
    }

    /** The latest start of a signal. */
    long firstSample() {
        return firstSamples.values().stream().max(Long::compare).orElse(0L);
    }

    boolean finished() {
        return unfinished.isEmpty();
    }

    Optional<String> failure() {
        return failure;
    }

    private boolean takeIfOurs(String topic, Instant startedAt, Object content) {
        if (!startedAt.equals(recording.startedAt())) {
            return false;
        }
        // A recording that fell silent may go on behind its marker.
        unfinished.add(topic);
        if (content instanceof RWaveEvent rWave) {
            results.rWave(Events.fromAvro(rWave));
        } else if (content instanceof TEndEvent tEnd) {
            results.tEnd(Events.fromAvro(tEnd));
        } else if (content instanceof BeatTemplate template) {
            results.template(Templates.fromAvro(template, recording.leads().size()));
        } else if (content instanceof RecordingEnd end) {
            mark(topic, Optional.ofNullable(end.getFailure()));
        } else if (content instanceof Envelope envelope) {
            takeSamples(topic, envelope);
        }
        return true;
    }

    private void takeSamples(String topic, Envelope envelope) {
        firstSamples.putIfAbsent(topic, envelope.chunk().firstSample());
        if (topic.equals(Topics.FILTERED.name())) {
            results.filtered(envelope.chunk());
        } else {
            results.averaged(envelope.chunk());
            reachedSample = envelope.chunk().endSample();
        }
        if (envelope.end()) {
            mark(topic, envelope.failure());
        }
    }

    private void mark(String topic, Optional<String> itsFailure) {
        unfinished.remove(topic);
        failure = failure.or(() -> itsFailure);
    }
}
