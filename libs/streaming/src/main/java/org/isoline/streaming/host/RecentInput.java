package org.isoline.streaming.host;

import java.util.List;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.stage.ChunkQueue;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The input that a stage still holds back, and some seconds before it: all that a fresh stage needs to take its place. */
final class RecentInput implements Stateful {
    private final ChunkQueue chunks = new ChunkQueue();

    void add(Chunk chunk) {
        // A stage hands out all that it holds where the index jumps.
        if (!chunks.isEmpty() && chunks.endSample() != chunk.firstSample()) {
            chunks.dropBefore(Long.MAX_VALUE);
        }
        chunks.add(chunk);
    }

    /** Keeps a chunk whole unless that would double what is kept, since a slice is a copy. */
    void discardBefore(long sample) {
        chunks.dropBefore(sample);
        if (!chunks.isEmpty() && sample - chunks.first().firstSample() > chunks.endSample() - sample) {
            chunks.cutAt(sample);
        }
    }

    /** Keeps nothing before this sample. */
    void cutAt(long sample) {
        chunks.cutAt(sample);
    }

    List<Chunk> chunks() {
        return chunks.chunks();
    }

    @Override
    public void persist(State state) {
        ChunkRun run = new ChunkRun();
        ChunkQueue joined = new ChunkQueue();
        for (Chunk chunk : chunks()) {
            if (!run.continuesWith(chunk)) {
                joined.add(run.take());
            }
            run.add(chunk);
        }
        if (!run.isEmpty()) {
            joined.add(run.take());
        }
        (state.loading() ? chunks : joined).persist(state);
    }
}
