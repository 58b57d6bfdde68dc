package org.isoline.dsp.stage;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** Chunks that follow each other, and wait to be used up from the front. */
public final class ChunkQueue implements Stateful {
    private final Deque<Chunk> chunks = new ArrayDeque<>();

    public boolean isEmpty() {
        return chunks.isEmpty();
    }

    public Chunk first() {
        return chunks.getFirst();
    }

    public long endSample() {
        return chunks.getLast().endSample();
    }

    public List<Chunk> chunks() {
        return List.copyOf(chunks);
    }

    public void add(Chunk chunk) {
        chunks.add(chunk);
    }

    /** Drops the chunks that end before this sample, and leaves the others whole. */
    public void dropBefore(long sample) {
        while (!isEmpty() && first().endSample() <= sample) {
            chunks.removeFirst();
        }
    }

    /** Keeps nothing before this sample. */
    public void cutAt(long sample) {
        dropBefore(sample);
        if (!isEmpty() && first().firstSample() < sample) {
            Chunk first = chunks.removeFirst();
            chunks.addFirst(first.slice(sample, first.endSample()));
        }
    }

    @Override
    public void persist(State state) {
        state.each(chunks, Codecs::chunkWithScale);
    }
}
