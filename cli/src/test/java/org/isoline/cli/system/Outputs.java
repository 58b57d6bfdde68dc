package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.BeatTemplate;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.RecordingEnd;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Events;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.isoline.streaming.wire.Templates;

/** What the services have committed, stream by stream. */
final class Outputs implements AutoCloseable {
    private static final List<Topic<?>> CLOSED_BY_MARKERS =
            List.of(Topics.FILTERED, Topics.AVERAGED, Topics.EVENTS, Topics.TEMPLATES);

    final List<RejectedRecord> rejected = new ArrayList<>();
    final Map<String, String> failures = new HashMap<>();
    private final TopicReader reader;
    private final Map<String, Digest> digests = new TreeMap<>();
    private final Map<String, Long> reached = new HashMap<>();
    private final Map<String, Integer> markers = new HashMap<>();

    Outputs(Cluster cluster) {
        reader = TopicReader.fromStart(
                cluster,
                Stream.concat(CLOSED_BY_MARKERS.stream(), Stream.of(Topics.REJECTED))
                        .toList());
    }

    /** Whether the last stage has got beyond this sample for all these beds. */
    boolean beyond(long sample, List<Recording> recordings) {
        read();
        return recordings.stream().allMatch(recording -> reached.getOrDefault(recording.streamId(), 0L) > sample);
    }

    boolean finished(Collection<String> streamIds) {
        read();
        return streamIds.stream().allMatch(id -> markers.getOrDefault(id, 0) >= CLOSED_BY_MARKERS.size());
    }

    void assertEqualTo(Map<String, Digest> expected) {
        expected.forEach((id, digest) -> {
            assertThat(digest.events()).isPositive();
            assertThat(digests.get(id)).as(id).hasToString(digest.toString());
            assertThat(markers.get(id)).as(id + ": markers").isEqualTo(CLOSED_BY_MARKERS.size());
            assertThat(failures).doesNotContainKey(id);
        });
    }

    private void read() {
        for (int before = -1, count = 0; count > before && count < 50_000; ) {
            before = count;
            for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(10))) {
                take(record.topic(), new String(record.key(), StandardCharsets.UTF_8), record.value());
                count++;
            }
        }
    }

    private void take(String topic, String id, byte[] value) {
        Digest digest = digests.computeIfAbsent(id, key -> new Digest());
        Object content = switch (topic) {
            case "ecg.rejected" -> Topics.REJECTED.decode(value);
            case "ecg.events" -> Topics.EVENTS.decode(value).getEvent();
            case "ecg.templates" -> Topics.TEMPLATES.decode(value).getUpdate();
            default -> SignalTopic.FILTERED.decode(value);
        };
        if (content instanceof RejectedRecord record) {
            rejected.add(record);
        } else if (content instanceof RWaveEvent event) {
            digest.rWave(Events.fromAvro(event));
        } else if (content instanceof TEndEvent event) {
            digest.tEnd(Events.fromAvro(event));
        } else if (content instanceof BeatTemplate template) {
            digest.template(Templates.fromAvro(template, 2));
        } else if (content instanceof Envelope envelope && !envelope.end()) {
            if (topic.equals("ecg.filtered")) {
                digest.filtered(envelope.chunk());
            } else {
                digest.averaged(envelope.chunk());
                reached.put(id, envelope.chunk().endSample());
            }
        } else {
            markers.merge(id, 1, Integer::sum);
            (content instanceof Envelope marker
                            ? marker.failure()
                            : Optional.ofNullable(((RecordingEnd) content).getFailure()))
                    .ifPresent(why -> failures.put(id, why));
        }
    }

    @Override
    public void close() {
        reader.close();
    }
}
