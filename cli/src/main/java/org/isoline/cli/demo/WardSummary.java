package org.isoline.cli.demo;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.schemas.UndecodableException;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.TopicReader;
import org.isoline.streaming.wire.EventRecord;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.ImpossibleException;

/** Each bed's latest vitals, as lines of text. */
public final class WardSummary implements AutoCloseable {
    private static final int MOST_LINES = 50;

    private final TopicReader reader;
    private final Map<String, Vitals> beds = new TreeMap<>();

    public WardSummary(Cluster cluster) {
        reader = TopicReader.fromNow(cluster, List.of(Topics.VITALS));
    }

    public void read(Duration timeout) {
        for (ConsumerRecord<byte[], byte[]> value : reader.poll(timeout)) {
            EventRecord record;
            try {
                record = EventTopic.VITALS.decode(value.value());
            } catch (UndecodableException | ImpossibleException notFromOurServices) {
                continue;
            }
            if (record.event().orElse(null) instanceof Event.OfVitals latest) {
                beds.put(record.streamId(), latest.vitals());
            } else {
                beds.remove(record.streamId());
            }
        }
    }

    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        beds.entrySet().stream()
                .limit(MOST_LINES)
                .forEach(bed -> lines.add(String.format(
                        Locale.ROOT,
                        "%-20s %4s bpm   QT %4s ms   QTc %4s ms",
                        bed.getKey(),
                        print(bed.getValue().heartRateBpm()),
                        print(bed.getValue().qtMs()),
                        print(bed.getValue().qtcMs()))));
        lines.add(beds.size() > MOST_LINES ? "and " + (beds.size() - MOST_LINES) + " more beds" : "");
        return lines;
    }

    private static String print(OptionalDouble figure) {
        return figure.isPresent() ? Long.toString(Math.round(figure.getAsDouble())) : "-";
    }

    @Override
    public void close() {
        reader.close();
    }
}
