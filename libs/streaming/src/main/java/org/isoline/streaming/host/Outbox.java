package org.isoline.streaming.host;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.alert.Alert;
import org.isoline.dsp.stage.Output;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.streaming.wire.Alerts;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Events;
import org.isoline.streaming.wire.Original;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.Templates;
import org.jspecify.annotations.Nullable;

/**
 * The records that one input gives rise to. They are held until the stage has returned, so that a stage that throws
 * leaves nothing half written, and so that an error of Kafka's is never taken for the stage's.
 */
final class Outbox {
    private final StageDefinition definition;
    private final int partition;
    private final List<Letter> letters = new ArrayList<>();

    /** One record, and how it is counted once it is sent. */
    @SuppressWarnings("ArrayRecordComponent")
    record Letter(Topic<?> topic, byte[] key, byte[] value, Consumer<StageMetrics> count) {}

    Outbox(StageDefinition definition, int partition) {
        this.definition = definition;
        this.partition = partition;
    }

    List<Letter> letters() {
        return letters;
    }

    /** Forgets all but the first letters. */
    void keepFirst(int count) {
        letters.subList(count, letters.size()).clear();
    }

    Output outputOf(Recording recording) {
        return new Output() {
            @Override
            public void samples(Chunk chunk) {
                new Envelope(recording, chunk, false, false).split().forEach(Outbox.this::send);
            }

            @Override
            public void rWave(RWave rWave) {
                letters.add(new Letter(
                        Topics.EVENTS,
                        recording.key(),
                        Events.encode(recording, rWave),
                        metrics -> metrics.beats.increment()));
            }

            @Override
            public void tEnd(TEnd tEnd) {
                send(Topics.EVENTS, recording, Events.encode(recording, tEnd));
            }

            @Override
            public void template(Template template) {
                send(Topics.TEMPLATES, recording, Templates.encode(recording, template));
            }

            @Override
            public void alert(Alert alert) {
                send(Topics.ALERTS, recording, Alerts.encode(recording, alert));
            }
        };
    }

    /** Closes the recording on each of the stage's topics. */
    void markers(Recording recording, long atSample, Optional<String> failure) {
        definition.sideOutputs().forEach(side -> send(side.topic, recording, side.marker.apply(recording, failure)));
        send(Envelope.marker(recording, atSample, failure));
    }

    void reject(Original original, RejectionReason reason, String detail) {
        Consumer<StageMetrics> count = metrics -> metrics.rejects(reason).increment();
        for (byte[] value : original.rejected(definition.name(), reason, detail)) {
            letters.add(new Letter(Topics.REJECTED, original.rejectionKey(), value, count));
            count = metrics -> {};
        }
    }

    /** A record of the stage's input topic. */
    Original original(long offset, byte @Nullable [] key, byte @Nullable [] value) {
        return new Original(definition.input().topic().name(), partition, offset, key, value);
    }

    private void send(Envelope envelope) {
        int values = envelope.chunk().length() * envelope.recording().leads().size();
        letters.add(new Letter(
                definition.output().topic(),
                envelope.recording().key(),
                definition.output().encode(envelope),
                metrics -> metrics.samples.increment(values)));
    }

    private void send(Topic<?> topic, Recording recording, byte[] value) {
        letters.add(new Letter(topic, recording.key(), value, metrics -> {}));
    }
}
