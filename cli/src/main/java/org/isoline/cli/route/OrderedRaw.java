package org.isoline.cli.route;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Sequencer;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;

/** The chunks of a recording on {@code ecg.raw}, without its repeats, swaps and latecomers. */
final class OrderedRaw implements Iterator<Chunk>, Sequencer.Sink {
    private final Iterator<Envelope> arrivals;
    private final Sequencer sequencer;
    private final Deque<Chunk> ready = new ArrayDeque<>();

    OrderedRaw(Recording recording, Stream<Envelope> arrivals) {
        this.arrivals = arrivals.iterator();
        this.sequencer =
                Sequencer.forDevice(recording.rateHz(), recording.leads().size());
    }

    @Override
    public boolean hasNext() {
        while (ready.isEmpty() && !sequencer.ended()) {
            if (arrivals.hasNext()) {
                sequencer.offer(arrivals.next().arrival(-1), this);
            } else {
                sequencer.cutOff(true, this);
            }
        }
        return !ready.isEmpty();
    }

    @Override
    public Chunk next() {
        var unused = hasNext();
        return ready.remove();
    }

    @Override
    public void ordered(Chunk chunk) {
        ready.add(chunk);
    }

    @Override
    public void rejected(Arrival arrival, Sequencer.Refusal refusal) {}

    @Override
    public void end() {}
}
