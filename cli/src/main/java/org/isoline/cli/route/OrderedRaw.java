package org.isoline.cli.route;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Sequencer;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;

/** The chunks of a recording on {@code ecg.raw}, as a signal without its repeats, swaps and latecomers. */
final class OrderedRaw implements SignalReader, Sequencer.Sink {
    private final Recording recording;
    private final Iterator<Envelope> arrivals;
    private final Sequencer sequencer;
    private final Deque<Chunk> ready = new ArrayDeque<>();

    OrderedRaw(Recording recording, Stream<Envelope> arrivals) {
        this.recording = recording;
        this.arrivals = arrivals.iterator();
        this.sequencer =
                Sequencer.forDevice(recording.rateHz(), recording.leads().size());
    }

    @Override
    public SignalInfo info() {
        return new SignalInfo(recording.rateHz(), recording.leads(), OptionalLong.empty(), recording.calibrated());
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        while (ready.isEmpty() && !sequencer.ended()) {
            if (arrivals.hasNext()) {
                sequencer.offer(arrivals.next().arrival(-1), this);
            } else {
                sequencer.cutOff(true, this);
            }
        }
        return Optional.ofNullable(ready.poll()).map(chunk -> {
            long cut = Math.min(chunk.endSample(), chunk.firstSample() + maxSamples);
            if (cut < chunk.endSample()) {
                ready.addFirst(chunk.slice(cut, chunk.endSample()));
            }
            return chunk.slice(chunk.firstSample(), cut);
        });
    }

    @Override
    public void ordered(Chunk chunk) {
        ready.add(chunk);
    }

    @Override
    public void rejected(Arrival arrival, Sequencer.Refusal refusal) {}

    @Override
    public void end() {}

    @Override
    public void close() {}
}
