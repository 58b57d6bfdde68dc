package org.isoline.cli.demo;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.isoline.schemas.Topics;
import org.isoline.schemas.UndecodableException;
import org.isoline.schemas.avro.BeatEvent;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.TopicReader;
import org.jspecify.annotations.Nullable;

/** Each bed's rate and QT over its last beats, as read from {@code ecg.events}. */
public final class WardSummary implements AutoCloseable {
    private static final int BEATS = 8;
    private static final int MOST_LINES = 50;

    private final TopicReader reader;
    private final Map<String, Bed> beds = new TreeMap<>();

    private record Bed(Deque<Double> rrMs, Deque<Double> qtMs, Deque<Double> qtcMs) {}

    public WardSummary(Cluster cluster) {
        reader = TopicReader.fromNow(cluster, List.of(Topics.EVENTS));
    }

    public void read(Duration timeout) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll(timeout)) {
            BeatEvent event;
            try {
                event = Topics.EVENTS.decode(record.value());
            } catch (UndecodableException notFromOurServices) {
                continue;
            }
            Bed bed = beds.computeIfAbsent(
                    event.getStreamId(), id -> new Bed(new ArrayDeque<>(), new ArrayDeque<>(), new ArrayDeque<>()));
            if (event.getEvent() instanceof RWaveEvent r) {
                keep(bed.rrMs, r.getRrMs());
            } else if (event.getEvent() instanceof TEndEvent t) {
                keep(bed.qtMs, t.getQtMs());
                keep(bed.qtcMs, t.getQtcMs());
            } else {
                beds.remove(event.getStreamId());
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
                        print(bed.getValue().rrMs, rr -> 60_000 / rr),
                        print(bed.getValue().qtMs, qt -> qt),
                        print(bed.getValue().qtcMs, qtc -> qtc))));
        lines.add(beds.size() > MOST_LINES ? "and " + (beds.size() - MOST_LINES) + " more beds" : "");
        return lines;
    }

    private static void keep(Deque<Double> recent, @Nullable Double value) {
        if (value != null && recent.add(value) && recent.size() > BEATS) {
            recent.removeFirst();
        }
    }

    private static String print(Deque<Double> recent, DoubleUnaryOperator fromMean) {
        OptionalDouble mean = recent.stream().mapToDouble(Double::doubleValue).average();
        return mean.isPresent() ? Long.toString(Math.round(fromMean.applyAsDouble(mean.getAsDouble()))) : "-";
    }

    @Override
    public void close() {
        reader.close();
    }
}
