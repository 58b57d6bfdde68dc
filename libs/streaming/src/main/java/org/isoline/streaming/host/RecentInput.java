package org.isoline.streaming.host;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Scale;
import org.isoline.dsp.block.SampleRing;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * The input that a stage still holds back, and some seconds before it: all that a fresh stage needs to take its place. The
 * samples are copied, since chunks that are kept for seconds would be most of the garbage collector's work.
 */
final class RecentInput implements Stateful {
    private final int leadCount;
    private final Deque<Beat> beats = new ArrayDeque<>();
    private final Deque<Long> pulses = new ArrayDeque<>();
    /** By the first sample that has it. */
    private final NavigableMap<Long, Scale> scales = new TreeMap<>();

    private SampleRing samples;
    private long start;

    RecentInput(int leadCount) {
        this.leadCount = leadCount;
        samples = new SampleRing(leadCount, 1);
    }

    /** Takes the next chunk, and keeps nothing before {@code keptFrom}. */
    void add(Chunk chunk, long keptFrom) {
        if (chunk.length() == 0) {
            return;
        }
        // A stage hands out all that it holds where the index jumps.
        if (scales.isEmpty() || samples.end() != chunk.firstSample()) {
            samples = new SampleRing(leadCount, 1);
            start = chunk.firstSample();
            beats.clear();
            pulses.clear();
            scales.clear();
        }
        beats.addAll(chunk.beats());
        pulses.addAll(chunk.pacingSamples());
        if (scales.isEmpty() || !scales.lastEntry().getValue().equals(chunk.scale())) {
            scales.put(chunk.firstSample(), chunk.scale());
        }
        dropBefore(Math.min(keptFrom, chunk.endSample()));
        int length = (int) (chunk.endSample() - start);
        if (length > samples.capacity()) {
            samples.resize(length + length / 8);
        }
        samples.write(chunk);
    }

    /** Keeps nothing before this sample. */
    void cutAt(long sample) {
        dropBefore(Math.min(sample, samples.end()));
    }

    private void dropBefore(long sample) {
        start = Math.max(start, sample);
        while (!beats.isEmpty() && beats.getFirst().rSample() < start) {
            beats.removeFirst();
        }
        while (!pulses.isEmpty() && pulses.getFirst() < start) {
            pulses.removeFirst();
        }
        while (scales.size() > 1 && requireNonNull(scales.higherKey(scales.firstKey())) <= start) {
            scales.pollFirstEntry();
        }
    }

    /** One for each scale. */
    List<Chunk> chunks() {
        List<Chunk> chunks = new ArrayList<>();
        if (start < samples.end()) {
            float[][] kept = samples.copy(start, samples.end(), 0, leadCount).microvolts();
            Chunk all = new Chunk(start, kept, List.copyOf(beats), List.copyOf(pulses));
            scales.forEach((from, scale) -> chunks.add(
                    all.slice(Math.max(start, from), Objects.requireNonNullElse(scales.higherKey(from), samples.end()))
                            .with(scale)));
        }
        return chunks;
    }

    @Override
    public void persist(State state) {
        List<Chunk> chunks = chunks();
        state.each(chunks, Codecs::chunkWithScale);
        if (state.loading()) {
            chunks.forEach(chunk -> add(chunk, 0));
        }
    }
}
