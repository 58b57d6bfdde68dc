package org.isoline.monitor;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.block.SampleRing;
import org.isoline.streaming.wire.SignalTopic;

/** The latest raw, filtered and averaged samples of a recording. */
final class Signals {
    static final List<SignalTopic> KINDS = List.of(SignalTopic.RAW, SignalTopic.FILTERED, SignalTopic.AVERAGED);

    private static final double MISSING_SECONDS = 1;
    // Longer than the quiet between two slow beats.
    private static final double FLAT_SECONDS = 2.5;
    private static final float FLAT_UV = 2;

    private final Map<SignalTopic, SampleRing> rings = new EnumMap<>(SignalTopic.class);
    private final double rateHz;
    private final int leadCount;
    private int capacity = 1;

    Signals(double rateHz, int leadCount) {
        this.rateHz = rateHz;
        this.leadCount = leadCount;
    }

    /** Keeps these seconds, or as many as these bytes hold, and returns how many that is. */
    double fit(int seconds, long bytes) {
        capacity =
                (int) Math.max(1, Math.min(seconds * rateHz, (double) bytes / Float.BYTES / leadCount / KINDS.size()));
        rings.values().forEach(ring -> ring.resize(capacity));
        return capacity / rateHz;
    }

    void write(SignalTopic kind, Chunk chunk) {
        SampleRing ring = rings.computeIfAbsent(kind, missing -> new SampleRing(leadCount, capacity));
        if (kind == SignalTopic.RAW) {
            ring.writeUnsorted(chunk);
        } else {
            ring.write(chunk);
        }
    }

    /** How far the filtered signal has got. This is the bed's present: raw samples beyond it may still be out of order. */
    long now() {
        SampleRing filtered = rings.get(SignalTopic.FILTERED);
        return filtered == null ? 0 : filtered.end();
    }

    /** The first filtered sample that is kept. */
    long oldest() {
        SampleRing filtered = rings.get(SignalTopic.FILTERED);
        return filtered == null ? 0 : filtered.start();
    }

    /** The samples from this one up to the present, if there are any. */
    Optional<Stretch> since(SignalTopic kind, long fromSample, int firstLead, int leads) {
        return Optional.ofNullable(rings.get(kind))
                .map(ring -> Stretch.of(ring.copy(fromSample, now(), firstLead, leads)))
                .filter(stretch -> stretch.end() > stretch.first());
    }

    /** Whether the lead is missing at present, or so flat as no body is. */
    boolean isOff(int lead) {
        SampleRing filtered = rings.get(SignalTopic.FILTERED);
        SampleRing raw = rings.get(SignalTopic.RAW);
        // The filters ring for a while after a lead has gone flat.
        return filtered != null
                && (isMissing(filtered, lead) || isFlat(filtered, lead) || (raw != null && isFlat(raw, lead)));
    }

    private boolean isMissing(SampleRing ring, int lead) {
        long to = now();
        long from = to - (long) (MISSING_SECONDS * rateHz);
        return from >= ring.start() && LongStream.range(from, to).allMatch(i -> Float.isNaN(ring.at(lead, i)));
    }

    private boolean isFlat(SampleRing ring, int lead) {
        long to = now();
        float level = ring.at(lead, to - 1);
        return LongStream.range(to - (long) (FLAT_SECONDS * rateHz), to)
                .allMatch(i -> Math.abs(ring.at(lead, i) - level) <= FLAT_UV);
    }
}
