package org.isoline.streaming.host;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.value.Event;

/**
 * Gives a stage a chunk in slices, and joins the samples that come out. A stage's buffers grow with its longest chunk, so
 * one spell of lag would otherwise double the memory of every bed for good.
 */
final class SlicedPush implements Output {
    private static final int SLICE_SAMPLES = 256;

    private final ChunkRun run = new ChunkRun();
    private final Output out;

    private SlicedPush(Output out) {
        this.out = out;
    }

    static void push(Stage stage, Chunk chunk, Output out) {
        SlicedPush joining = new SlicedPush(out);
        for (long from = chunk.firstSample(); from < chunk.endSample(); from += SLICE_SAMPLES) {
            stage.push(chunk.slice(from, Math.min(from + SLICE_SAMPLES, chunk.endSample())), joining);
        }
        joining.flush();
    }

    @Override
    public void samples(Chunk chunk) {
        if (!run.continuesWith(chunk)) {
            flush();
        }
        run.add(chunk);
    }

    @Override
    public void emit(Event event) {
        // A new patient is also marked among the samples.
        if (event instanceof Event.OfLimits) {
            flush();
        }
        out.emit(event);
    }

    private void flush() {
        if (!run.isEmpty()) {
            out.samples(run.take());
        }
    }
}
